/** Cuts a list wherever the next item does not go on from the last. */
export function runsOf<Item>(
  items: readonly Item[],
  continues: (last: Item, next: Item) => boolean,
): [Item, ...Item[]][] {
  const runs: [Item, ...Item[]][] = [];
  for (const item of items) {
    const run = runs.at(-1);
    if (run && continues(run.at(-1) as Item, item)) run.push(item);
    else runs.push([item]);
  }
  return runs;
}
