// Runs the API until Ctrl+C.
import { startLibraryApi } from "./api.js";

const api = await startLibraryApi((request) => console.error(`API: ${request}`));
console.log(`export LIBRARY_URL=${api.url}`);
