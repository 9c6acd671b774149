const { charCodeAt } = String.prototype;

/**
 * `text.charCodeAt(at)`, for the path of a row. V8 holds strings in many forms, and once a call has met five of them it
 * looks the method up anew each time, which cost a tenth of the time to load a European file.
 */
export const codeAt = (text: string, at: number): number => charCodeAt.call(text, at);
