import { TargetError } from "./errors.js";

/** Drivers are optional peer dependencies. `release` is what to give `npm install`, and matches package.json. */
export async function loadDriver<Driver>(release: string, load: () => Promise<Driver>): Promise<Driver> {
  try {
    return await load();
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "ERR_MODULE_NOT_FOUND") throw error;
    throw new TargetError(
      `The driver for this target is not installed. Run \`npm install ${release}\`, with -g if csv-intake is global.`,
    );
  }
}
