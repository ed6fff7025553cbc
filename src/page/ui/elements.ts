/** One of the elements of document.ts. */
export function part<Found extends HTMLElement = HTMLElement>(id: string): Found {
  return document.getElementById(id) as Found;
}

export function onClick(id: string, act: () => unknown): void {
  part(id).addEventListener("click", act);
}
