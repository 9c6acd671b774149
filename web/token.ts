/** Where a tab keeps its token. Servers under other paths of this host keep their own. */
export const TOKEN_KEY = `csv-intake token ${new URL(".", location.href).pathname}`;
