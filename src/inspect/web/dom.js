// Building the page. Strings only ever become text nodes and attribute values, so a document's text stays text.

export const byId = (id) => document.getElementById(id);

/** The value that is stored in the page under this id, or null. */
export const stored = (id) => JSON.parse(byId(id)?.textContent ?? "null");

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else node.setAttribute(name, value);
  }
  node.append(...children.flat().filter(Boolean));
  return node;
}

export const element = (name, attributes = {}, ...children) => fill(document.createElement(name), attributes, children);

export function shape(name, attributes = {}, ...children) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", name), attributes, children);
}

/** A sentence in which `backticks` mark code. */
export function sentence(text) {
  return text.split("`").map((part, index) => (index % 2 ? element("code", {}, part) : part));
}

/** As Reglet prints a length. */
export const px = (length) => `${Number(length.toFixed(3))}px`;

export const place = ({ file, line, column }) => [file, line, line && column].filter(Boolean).join(":");

export const pictureAddress = (svg) => URL.createObjectURL(new Blob([svg], { type: "image/svg+xml" }));
