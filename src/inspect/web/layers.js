// The switches for the layers, and the key to the marks that they show.

import { byId, element, stored } from "reglet/dom";

const key = stored("key");
const shown = new Set(key.usual);
const drawn = new Set();
const hiding = document.head.appendChild(element("style"));

function update() {
  const hidden = key.layers.filter((layer) => !shown.has(layer));
  hiding.textContent = hidden.map((layer) => `.reglet-${layer} { display: none }`).join("\n");
  const marks = key.marks.filter(({ caption, layer }) => shown.has(layer) && drawn.has(caption));
  const entry = ({ caption, swatch }) => element("li", {}, element("img", { src: swatch, alt: "" }), caption);
  byId("legend").replaceChildren(...marks.map(entry));
}

/** Adds the marks of a page to the key. */
export function noteMarks(captions) {
  if (captions.every((caption) => drawn.has(caption))) return;
  for (const caption of captions) drawn.add(caption);
  update();
}

export function setUpLayers() {
  for (const layer of key.layers) {
    const onchange = ({ target }) => {
      if (target.checked) shown.add(layer);
      else shown.delete(layer);
      update();
    };
    const box = element("input", { type: "checkbox", name: layer, onchange });
    box.checked = shown.has(layer);
    byId("layers").append(element("label", {}, box, ` ${layer}`));
  }
  const menu = byId("layer-menu");
  document.addEventListener("pointerdown", ({ target }) => (menu.open &&= menu.contains(target)));
  menu.addEventListener("keydown", (event) => (menu.open &&= event.key !== "Escape"));
  update();
}
