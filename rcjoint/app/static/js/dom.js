/* Builds elements. Every string becomes a text node, so a title or a name is never read as markup. */

export const byId = (id) => document.getElementById(id);

const present = (children) => children.flat(Infinity).filter((child) => child || child === 0);

export function h(tag, attributes = {}, ...children) {
  const [name, ...classes] = tag.split(".");
  const element = name.startsWith("svg:")
    ? document.createElementNS("http://www.w3.org/2000/svg", name.slice(4))
    : document.createElement(name);
  if (classes.length) element.classList.add(...classes);
  for (const [key, value] of Object.entries(attributes)) {
    if (key.startsWith("on")) element.addEventListener(key.slice(2), value);
    else if (value !== false && value != null) element.setAttribute(key, value === true ? "" : value);
  }
  element.append(...present(children));
  return element;
}

/** Sets the children, and moves none that is in its place: that one keeps the focus. */
export function fill(parent, ...children) {
  const wanted = present(children).map((child) => (child instanceof Node ? child : new Text(child)));
  for (const child of [...parent.childNodes]) if (!wanted.includes(child)) child.remove();
  wanted.forEach((child, index) => {
    if (parent.childNodes[index] !== child) parent.insertBefore(child, parent.childNodes[index] ?? null);
  });
  return parent;
}

export const button = (label, onclick, kind = "") => h(`button${kind}`, { type: "button", onclick }, label);
export const labelled = (label, ...controls) => h("label.labelled", {}, h("span", {}, label), controls);
export const list = (items, kind = "") => items.length > 0 && h(`ul${kind}`, {}, items.map((item) => h("li", {}, item)));
export const empty = (...children) => h("p.empty", {}, children);
export const problem = (text) => h("p.note.bad", { role: "alert" }, text);
export const badge = (word) => h("span.badge", { "data-state": word }, word);

/** `choices` are pairs of a value and its label. */
export function setChoices(select, choices, value = select.value) {
  const signature = JSON.stringify(choices);
  if (select.dataset.choices !== signature) {
    select.dataset.choices = signature;
    select.replaceChildren(...choices.map(([each, label]) => h("option", { value: each }, label)));
  }
  select.value = choices.some(([each]) => each === value) ? value : choices[0]?.[0];
  return select;
}

export function table({ header, rows }) {
  return h("table", {},
    h("thead", {}, h("tr", {}, header.map((cell) => h("th", { scope: "col" }, cell)))),
    h("tbody", {}, rows.map(([first, ...cells]) =>
      h("tr", {}, h("th", { scope: "row" }, first), cells.map((cell) => h("td", {}, cell))))));
}

export function legend(entries) {
  return entries.map(([label, colour]) => {
    const key = h("span", {}, h("i"), label);
    key.firstChild.style.background = colour;
    return key;
  });
}
