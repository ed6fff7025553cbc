import type { Finding } from "../../facts.js";

export type Explanation = Pick<Finding, "summary" | "evidence" | "needs" | "nextSteps">;
