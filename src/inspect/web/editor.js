// The live inspector's controls. All that they do is write CSS, which the engine lays out.

import { byId, element } from "reglet/dom";

const ALIGNMENTS = ["baseline", "middle", "sub", "super", "text-top", "text-bottom", "top", "bottom"];
const TRIMS = ["normal", "trim-both cap alphabetic", "trim-both ex alphabetic", "trim-both text", "trim-start cap alphabetic", "trim-end cap alphabetic"];
const GENERIC_FAMILIES = ["serif", "sans-serif", "monospace"];

/** Each gives its range for a box, and its value now. */
const SLIDERS = {
  "line-height": { unit: "", step: 0.01, range: () => [0, 3], read: ({ levels, font_size: size }) => (levels[4] - levels[0]) / size },
  "font-size": { unit: "px", step: 0.5, range: (box) => [4, Math.max(72, Math.ceil(box.font_size * 2))], read: (box) => box.font_size },
  "vertical-align": { unit: "px", step: 0.25, range: (box) => [-1, 1].map((sign) => sign * Math.ceil(box.font_size * 1.5)), read: (box) => -box.shift },
};

/** For each selector, the values of its properties. */
const rules = new Map();
let fixes = [];
let settings;
let onChange;
/** The boxes that can be changed: those of the chosen line, each with its selectors. */
let targets = [];
let chosen = null;

function css() {
  const declaration = ([property, value]) => `  ${property}: ${value} !important;\n`;
  const written = [...rules].filter(([, values]) => values.size).map(([selector, values]) => `${selector} {\n${[...values].map(declaration).join("")}}`);
  return [...fixes, ...written, byId("typed-css").value.trim()].filter(Boolean).join("\n");
}

export function edits() {
  return { document: Math.max(byId("documents").selectedIndex, 0), css: css(), metrics: byId("metrics").value };
}

function changed() {
  const metrics = byId("metrics").value;
  const text = [metrics !== settings.metrics && `/* Render with --metrics ${metrics} */`, css()].filter(Boolean).join("\n");
  byId("changes").textContent = text;
  byId("changed").hidden = !text;
  byId("copy").textContent = "Copy the changes";
  onChange();
}

function set(property, value) {
  if (!rules.has(chosen.selector)) rules.set(chosen.selector, new Map());
  if (value) rules.get(chosen.selector).set(property, value);
  else rules.get(chosen.selector).delete(property);
  changed();
}

export function tryFix(fix) {
  fixes.push(fix);
  changed();
}

function reset() {
  rules.clear();
  fixes = [];
  byId("typed-css").value = "";
  byId("metrics").value = settings.metrics;
  changed();
}

const slider = (property) => byId(`${property}-slider`);

function showValues() {
  const [{ box, selector }, { activeElement }] = [chosen, document];
  for (const [property, { unit, range, read }] of Object.entries(SLIDERS)) {
    const input = slider(property);
    // The slider in the user's hand keeps its range and its place.
    if (input !== activeElement || input.dataset.selector !== selector) {
      [input.min, input.max] = range(box);
      input.value = read(box) || 0;
      input.dataset.selector = selector;
      input.nextSibling.value = Number((read(box) || 0).toFixed(2)) + unit;
    }
  }
  // Alignment moves a box within its line, so it means nothing for the strut.
  slider("vertical-align").disabled = byId("align-keyword").disabled = box.is_strut;
  const own = rules.get(selector);
  byId("font-family").options[0].text = own?.has("font-family") ? "as it was" : box.font;
  for (const [id, property] of [["font-family", "font-family"], ["align-keyword", "vertical-align"], ["text-box", "text-box"]]) {
    byId(id).value = own?.get(property) ?? "";
    byId(id).selectedIndex = Math.max(byId(id).selectedIndex, 0);
  }
}

/** Offers the boxes of a line, or none. */
export function editLine(line, boxIndex) {
  const options = (box, index) => (box.selectors ?? []).map((selector, scope) => ({ box, index, selector, scope }));
  targets = (line?.boxes ?? []).flatMap(options);
  byId("controls").hidden = !targets.length;
  if (!targets.length) return;
  const scope = chosen?.scope ?? 0;
  chosen = targets.find((target) => target.index === boxIndex && target.scope === scope) ?? targets[scope];
  const label = ({ box, scope }) => (scope ? `only this ${box.selectors[0]}` : `every ${box.selectors[0]}`);
  byId("target").replaceChildren(...targets.map((target) => new Option(label(target))));
  byId("target").selectedIndex = targets.indexOf(chosen);
  showValues();
}

function offer(id, values, onchange, first = []) {
  byId(id).replaceChildren(...first, ...values.map((value) => (Array.isArray(value) ? new Option(...value) : new Option(value))));
  byId(id).addEventListener("change", ({ target }) => onchange(target.value));
}

async function copy() {
  getSelection().selectAllChildren(byId("changes"));
  const isCopied = await navigator.clipboard.writeText(byId("changes").textContent).then(() => true, () => false);
  byId("copy").textContent = isCopied ? "Copied" : "Selected: press Ctrl-C";
}

/** `listeners` has `change`, `chooseBox` and `chooseDocument`. */
export function setUpEditor(live, listeners) {
  settings = live;
  onChange = listeners.change;
  byId("editor").hidden = false;
  for (const [property, { unit, step }] of Object.entries(SLIDERS)) {
    const output = element("output");
    const oninput = ({ target }) => set(property, (output.value = target.value + unit));
    byId("sliders").append(element("label", {}, property, element("input", { id: `${property}-slider`, type: "range", step, oninput }), output));
  }
  const unchanged = () => [new Option("as it was", "")];
  const families = live.fonts.map((family) => [family, `"${family.replace(/["\\]/g, "\\$&")}"`]);
  offer("font-family", [...GENERIC_FAMILIES, ...families], (value) => set("font-family", value), unchanged());
  offer("align-keyword", ALIGNMENTS, (value) => set("vertical-align", value), unchanged());
  offer("text-box", TRIMS, (value) => set("text-box", value), unchanged());
  offer("metrics", live.metric_sets, changed);
  byId("metrics").value = live.metrics;
  offer("documents", live.documents, () => {
    listeners.chooseDocument();
    reset();
  });
  byId("documents").hidden = live.documents.length < 2;
  byId("name").hidden = !byId("documents").hidden;
  byId("target").addEventListener("change", ({ target }) => {
    chosen = targets[target.selectedIndex];
    listeners.chooseBox(chosen.index);
  });
  byId("typed-css").addEventListener("input", changed);
  byId("copy").addEventListener("click", copy);
  byId("reset").addEventListener("click", reset);
}
