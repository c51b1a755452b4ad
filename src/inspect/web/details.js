// What is said of one line. Every number is the engine's.

import { byId, element, pictureAddress, place, px, sentence } from "reglet/dom";

export const addressOf = ({ page, line }) => `#p${page}-l${line}`;

const picture = element("img", { alt: "The line's boxes, pulled apart and measured" });
const figure = element("div", { class: "figure", tabindex: 0 }, picture);
// A wide figure scrolls, as its lettering would get too small.
picture.addEventListener("load", () => (picture.style.minWidth = `${picture.naturalWidth * 0.75}px`));
let figureOf = null;

async function showFigure(line, source) {
  if (figureOf === line) return;
  figureOf = line;
  const svg = await source.figure(line).catch(() => null);
  if (figureOf !== line || !svg) return;
  const [old, next] = [picture.src, pictureAddress(svg)];
  // The old address may still be loading.
  setTimeout(() => URL.revokeObjectURL(old), 2000);
  picture.src = next;
}

function arithmetic({ steps, height }) {
  const row = ({ value, text, section, declaration }, index) => {
    const sign = value < 0 ? "− " : index ? "+ " : "";
    const isNew = declaration && steps.findIndex((step) => step.declaration?.text === declaration.text) === index;
    return element(
      "tr",
      {},
      element("td", { class: "value", "data-value": value }, sign + px(Math.abs(value))),
      element(
        "td",
        {},
        `${text} `,
        element("span", { class: "place" }, `[${section}]`),
        isNew && element("div", { class: "place" }, element("code", {}, declaration.text), ` ${place(declaration)}`),
      ),
    );
  };
  const total = element("tr", {}, element("td", { class: "value", "data-value": height }, `= ${px(height)}`), element("td"));
  return element("table", { class: "sum" }, element("tbody", {}, steps.map(row)), element("tfoot", {}, total));
}

function remark({ text, remedy }) {
  return element("li", {}, element("div", {}, sentence(text)), remedy && element("div", { class: "remedy" }, sentence(remedy)));
}

function declared({ text, selector, inherited_from: from, place: where, source }) {
  const origin = [selector && `in ${selector}`, from && `inherited from <${from}>`, where].filter(Boolean).join(", ");
  return element("li", {}, element("code", {}, text), " ", element("span", { class: "place" }, origin), source && element("pre", {}, source));
}

function boxFacts(box) {
  const [top, contentTop, baseline, contentBottom, bottom] = box.levels;
  const edges = [box.sets_top && "top", box.sets_bottom && "bottom"].filter(Boolean).join(" and the ");
  const facts = box.is_atomic
    ? [`Its margin box is ${px(bottom - top)} tall, with ${px(baseline - top)} above its baseline.`]
    : [
        `${px(box.font_size)} ${box.font}, in an inline box of ${px(bottom - top)}.`,
        `A is ${px(baseline - contentTop)}, D is ${px(contentBottom - baseline)}, and the half-leading ${px(contentTop - top)}.`,
      ];
  facts.push(box.shift && `It is ${box.shift < 0 ? "raised" : "lowered"} by ${px(Math.abs(box.shift))}.`);
  facts.push(edges && `It sets the line's ${edges}.`, !box.counts && "It does not count for the line's height.");
  return element("p", {}, facts.filter(Boolean).join(" "));
}

/** `choose` is called with the index of a box. */
export function showDetails(line, chosen, source, choose) {
  byId("welcome").hidden = Boolean(line);
  byId("heading").hidden = !line;
  if (!line) return byId("details").replaceChildren();
  const { explanation, boxes } = line;
  const tall = explanation.writing_mode ? "wide" : "tall";
  byId("line-title").textContent = `Page ${explanation.page}, line ${explanation.line} is ${px(explanation.height)} ${tall}`;
  byId("line-link").href = addressOf(explanation);
  byId("line-text").textContent = explanation.text.trim() || "(no text)";
  const button = ({ name }, index) => element("button", { "aria-pressed": index === chosen, onclick: () => choose(index) }, name);
  const hadFocus = document.activeElement.closest(".boxes");
  byId("details").replaceChildren(
    figure,
    element("h3", {}, "Arithmetic"),
    arithmetic(explanation),
    element("h3", {}, "Causes"),
    element("ul", { id: "causes" }, [...explanation.causes, ...(explanation.centring ?? [])].map(remark)),
    element("h3", {}, "Boxes and their declarations"),
    element("div", { class: "boxes" }, boxes.map(button)),
    boxFacts(boxes[chosen]),
    element("ul", { id: "declarations" }, boxes[chosen].declarations.map(declared)),
  );
  if (hadFocus) byId("details").querySelector("[aria-pressed=true]").focus();
  showFigure(line, source);
}
