export { readSpans } from "../input/excerpts.js";
