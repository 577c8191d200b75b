type Attributes = Readonly<Record<string, string | number>>;

function filled<T extends Element>(made: T, attributes: Attributes, children: readonly (Node | string)[]): T {
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, `${value}`);
  made.append(...children);
  return made;
}

/** Strings among the children stay text. */
export function html<K extends keyof HTMLElementTagNameMap>(
  tag: K,
  attributes: Attributes = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[K] {
  return filled(document.createElement(tag), attributes, children);
}

export function svg(tag: string, attributes: Attributes = {}, ...children: (Node | string)[]): SVGElement {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/** A number in few characters. */
export function brief(value: number, digits = 4): string {
  const rounded = Number(value.toPrecision(digits));
  const [plain, scientific] = [`${rounded}`, rounded.toExponential()];
  return plain.length > 6 && scientific.length < plain.length ? scientific : plain;
}
