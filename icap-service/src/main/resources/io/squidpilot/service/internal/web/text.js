// Figures as people read them, and elements. Strings only ever become text nodes: they may be a stranger's.

export const count = value => Math.round(value).toLocaleString('en');
export const percent = value => `${value.toFixed(1)} %`;
export const points = value => `${value <= -0.05 ? '−' : '+'}${Math.abs(value).toFixed(1)}`;
export const number = value => value.toLocaleString('en', {maximumSignificantDigits: 4});

export function bytes(value) {
  const power = Math.min(5, Math.floor(Math.log2(Math.max(1, Math.abs(value))) / 10));
  return power === 0 ? `${value} B` : `${(value / 1024 ** power).toFixed(1)} ${'KMGTP'[power - 1]}iB`;
}

export function duration(seconds) {
  if (seconds < 120) return `${Math.max(0, seconds)} s`;
  if (seconds < 7200) return `${Math.floor(seconds / 60)} min`;
  return seconds < 172800 ? `${Math.floor(seconds / 3600)} h` : `${Math.floor(seconds / 86400)} d`;
}

export function element(tag, ...children) {
  const node = document.createElement(tag);
  node.append(...children);
  return node;
}

export function table(headings, rows, ifEmpty) {
  const row = (tag, cells) => element('tr', ...cells.map(cell => element(tag, cell)));
  return rows.length === 0
    ? element('p', ifEmpty)
    : element('table', row('th', headings), ...rows.map(cells => row('td', cells)));
}

/** Leaves what has not changed alone, so that a selection survives the refresh. */
export function fill(id, ...children) {
  const node = document.getElementById(id);
  const next = node.cloneNode(false);
  next.append(...children);
  if (!next.isEqualNode(node)) node.replaceChildren(...next.childNodes);
}
