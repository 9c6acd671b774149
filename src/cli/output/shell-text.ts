export const shellText = (text: string): string => `'${text.replaceAll("'", "'\\''")}'`;

/** Text as one word of a command that a person may paste. It is quoted only where it needs to be. */
export const shellWord = (text: string): string => (/^[\w@%+=:,./-]+$/.test(text) ? text : shellText(text));
