export { type Step, startStep, textsOf } from "../../report/step.js";
