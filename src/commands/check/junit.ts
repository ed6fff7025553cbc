import { html as xml } from "../../render/html/markup.js";
import type { CaseResult } from "./check.js";

export function renderJunit(results: readonly CaseResult[]): string {
  const total = (status: CaseResult["status"]): number => results.filter((result) => result.status === status).length;
  const cases = results.map(({ folder, status, details }) => {
    const tag = status === "changed" ? "failure" : status === "error" ? "error" : null;
    const body = details.flatMap((line) => xml`${line}\n`);
    return xml`    <testcase classname="hangdog" name="${folder}">${tag && xml`<${tag} message="${details[0]}">${body}</${tag}>`}</testcase>\n`;
  });
  const counts = xml`tests="${results.length}" failures="${total("changed")}" errors="${total("error")}"`;
  return xml`<?xml version="1.0" encoding="UTF-8"?>\n<testsuites ${counts}>\n  <testsuite name="hangdog check" ${counts}>\n${cases}  </testsuite>\n</testsuites>\n`
    .text;
}
