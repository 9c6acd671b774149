/** Text as a YAML scalar that is safe inside `{ }` and `[ ]` too. It is quoted only where it might need to be. */
export const yamlText = (text: string): string =>
  /^\p{L}([\p{L}\p{N} _-]*[\p{L}\p{N}])?$/u.test(text) && !/^(null|true|false)$/i.test(text)
    ? text
    : JSON.stringify(text);
