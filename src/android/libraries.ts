export { isLibraryFrame } from "./reading/origin.js";
