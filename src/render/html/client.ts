/** Threads with one stack. `lines` index into the page's table of distinct lines. */
export interface ThreadGroup {
  process: string;
  names: string[];
  state: string;
  lines: number[];
  top: string;
}

export interface ThreadData {
  lines: string[];
  lists: ThreadGroup[][];
}

/**
 * The report's script. Its source is copied into the report, so it may use nothing from outside its own body. Where one
 * document shows report after report, `signal` says when this one has gone.
 */
export function runPage(signal?: AbortSignal): void {
  const GROUPS_AT_ONCE = 25;
  const NAMES_SHOWN = 200;
  const all = <Found extends Element>(selector: string, within: ParentNode = document): Found[] => [
    ...within.querySelectorAll<Found>(selector),
  ];

  function element(tag: string, text: string, className = ""): HTMLElement {
    return Object.assign(document.createElement(tag), { textContent: text, className });
  }

  function groupElement(group: ThreadGroup, lines: string[]): HTMLElement {
    const details = document.createElement("details");
    const summary = element("summary", `${group.names.length > 1 ? `${group.names.length} × ` : ""}${group.names[0]} `);
    summary.append(element("span", `${group.state} · ${group.process}`, "soft"), element("code", group.top));
    details.append(summary);
    const fill = (): void => {
      const stack = element("pre", "");
      stack.append(...group.lines.map((index) => element("span", lines[index] ?? "")));
      const more = group.names.length > NAMES_SHOWN ? `, and ${group.names.length - NAMES_SHOWN} more` : "";
      details.append(element("p", group.names.slice(0, NAMES_SHOWN).join(", ") + more, "soft"), stack);
    };
    details.addEventListener("toggle", fill, { once: true });
    return details;
  }

  let data: ThreadData | undefined;

  function startThreadList(list: HTMLElement): void {
    data ??= JSON.parse(document.getElementById("threads")?.textContent ?? "") as ThreadData;
    const { lines } = data;
    const groups = data.lists[Number(list.dataset.threads)] ?? [];
    const [search, status, results, more] = all<HTMLInputElement>("input, [role=status], .results, button", list);
    if (!search || !status || !results || !more) return;
    let matches = groups;
    const showMore = (): void => {
      const shown = results.childElementCount;
      results.append(...matches.slice(shown, shown + GROUPS_AT_ONCE).map((group) => groupElement(group, lines)));
      more.hidden = results.childElementCount >= matches.length;
    };
    const filter = (): void => {
      const query = search.value.trim().toLowerCase();
      const has = (text: string): boolean => text.toLowerCase().includes(query);
      const lineHas = lines.map(has);
      matches = groups.flatMap((group) => {
        if (has(group.process) || has(group.state) || group.lines.some((index) => lineHas[index])) return [group];
        const names = group.names.filter(has);
        return names.length > 0 ? [{ ...group, names }] : [];
      });
      status.textContent = `Threads: ${matches.reduce((sum, group) => sum + group.names.length, 0)}. Distinct stacks: ${matches.length}.`;
      results.replaceChildren();
      showMore();
    };
    search.addEventListener("input", filter);
    more.addEventListener("click", showMore);
    filter();
  }

  function startLog(log: HTMLElement): void {
    const [search, onlyMarked, status] = all<HTMLInputElement>("input, [role=status]", log);
    if (!search || !onlyMarked || !status) return;
    const rows = all<HTMLElement>("pre > span", log);
    const texts = rows.map((row) => `${row.lastChild?.textContent} ${row.title}`.toLowerCase());
    const filter = (): void => {
      const words = search.value.toLowerCase().split(" ");
      for (const [index, row] of rows.entries())
        row.hidden = (onlyMarked.checked && !row.className) || !words.every((word) => texts[index]?.includes(word));
      status.textContent = `Lines: ${rows.filter((row) => !row.hidden).length} of ${rows.length}.`;
    };
    log.addEventListener("input", filter);
    filter();
    const quoted = log.querySelector<HTMLElement>(".quoted");
    quoted?.parentElement?.scrollTo(0, quoted.offsetTop - quoted.parentElement.clientHeight / 2);
  }

  function selectThread(node: SVGElement): void {
    const waits = node.closest(".waits") ?? document;
    for (const other of all(".node[role]", waits)) other.setAttribute("aria-pressed", String(other === node));
    for (const panel of all<HTMLElement>("[data-panel]", waits))
      panel.hidden = panel.dataset.panel !== node.dataset.shows;
  }

  const started = new Set<HTMLElement>();

  function showView(): void {
    const views = all<HTMLElement>(".view");
    const current = views.find((view) => `#${view.id}` === location.hash) ?? views[0];
    for (const view of views) view.hidden = view !== current;
    for (const link of all<HTMLAnchorElement>("nav a")) {
      if (link.hash === `#${current?.id}`) link.setAttribute("aria-current", "true");
      else link.removeAttribute("aria-current");
    }
    for (const list of all<HTMLElement>("[data-threads], [data-log]", current).filter((each) => !started.has(each))) {
      started.add(list);
      if ("log" in list.dataset) startLog(list);
      else startThreadList(list);
    }
  }

  for (const node of all<SVGElement>(".node[role]")) {
    node.addEventListener("click", () => selectThread(node));
    node.addEventListener("keydown", (event) => {
      if (event.key !== "Enter" && event.key !== " ") return;
      event.preventDefault();
      selectThread(node);
    });
  }
  addEventListener("hashchange", showView, { signal });
  showView();
}
