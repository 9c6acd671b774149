import type { Reading } from "../pipeline/read-file.js";

/** One entry for each file as it was sent. A report has one for each table, and a zip file may hold several. */
export const sentFiles = (files: readonly Reading[]): Reading[] => files.filter(({ isLaterMember }) => !isLaterMember);
