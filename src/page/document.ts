// dist/hangdog.html, which the build makes with this.

import { dataBlock, html } from "../render/html/markup.js";
import { offlineDocument } from "../render/html/shell.js";
import { STYLES } from "../render/html/styles.js";
import type { Bundled } from "./messages.js";
import { PAGE_STYLES } from "./styles.js";

export interface PageParts extends Bundled {
  script: string;
  version: string;
  /** The licences of the libraries in it: the file travels alone. */
  notices: string;
}

export function pageDocument({ script, version, notices, ...bundled }: PageParts): string {
  const samples = bundled.samples.map(
    ({ label }, index) => html`<button class="button" id="sample-${index}">${label}</button>`,
  );
  const body = html`<header id="intro" class="own">
<h1>hangdog</h1>
<p>Why did Android's Watchdog kill system_server, or why did an app stop responding?</p>
<p class="private"><b>Nothing leaves this machine.</b> Your browser reads the files itself, and this page is forbidden to use the network.</p>
<noscript><p>It needs JavaScript to do so.</p></noscript>
</header>
<section id="actions" class="card row" aria-label="What to do with the report" tabindex="-1" hidden>
<button class="button first" id="copy">Copy Markdown</button>
<button class="button" id="save-html">Save HTML</button>
<button class="button" id="save-json">Save JSON</button>
<button class="button" id="save-dumps">Save dumps by process</button>
<span class="soft">Nothing has left this machine.</span>
<button class="button" id="add">Add files</button>
<button class="button" id="close">Start over</button>
</section>
<section id="working" class="card own" aria-label="Progress" hidden>
<p class="row"><b id="stage" aria-live="polite"></b> <span id="amount" class="soft"></span></p>
<progress id="bar" aria-labelledby="stage"></progress>
<button class="button" id="cancel">Cancel</button>
</section>
<section id="failure" class="card own" role="alert" tabindex="-1" hidden><b id="failure-message"></b><ul id="failure-details"></ul></section>
<p id="said" class="own" aria-live="polite"></p>
<textarea id="to-copy" aria-label="The report as Markdown" rows="8" readonly hidden></textarea>
<ul id="notices" class="card" aria-label="Warnings" hidden></ul>
<main id="start" class="own">
<section id="drop" class="card">
<h2>Drop a bugreport here</h2>
<p class="row"><label class="button first">Choose files<input id="files" type="file" multiple></label> <button class="button" id="folder">Choose a folder</button></p>
<p class="soft">A logcat, traces, a dropbox entry or a console's export will do too: plain, or in a zip, gzip or tar. All must be from one device. An R8 or ProGuard mapping among them is used.</p>
</section>
<section class="card">
<label for="pasted"><b>Or paste a stack or a log</b></label>
<textarea id="pasted" rows="5" wrap="off" spellcheck="false" autocomplete="off" required></textarea>
<button class="button" id="analyze-pasted">Analyze the text</button>
</section>
<section class="card row"><b>Or try a constructed sample:</b> ${samples}</section>
<p class="soft">hangdog ${version}. Naming native frames (<code>--symbols</code>), other flags, and <code>triage</code>, <code>capture</code> and <code>check</code> need the <code>hangdog</code> command.</p>
</main>
<div id="report"></div>
${dataBlock("bundled", bundled)}
${dataBlock("third-party-notices", notices.split("\n"))}`;
  // The report's styles stand apart, so that the policy also knows them when the report is parsed.
  const styles = [STYLES, PAGE_STYLES];
  return offlineDocument({ title: "hangdog: why did it hang?", styles, script, body, hasWorker: true });
}
