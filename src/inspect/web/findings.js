// The lists of `lint`'s findings and of warnings.

import { addressOf } from "reglet/details";
import { byId, element, place, sentence } from "reglet/dom";

function entry(message, ...rest) {
  const times = message.count > 1 ? ` (${message.count} times)` : "";
  const text = [element("span", { class: "code" }, message.code), " ", ...sentence(message.message + times)];
  return element("li", {}, element("div", {}, text), element("span", { class: "place" }, `${place(message)} `), rest);
}

function showList(id, title, entries) {
  byId(id).replaceChildren(...(entries.length ? [element("h3", {}, title), element("ul", {}, entries)] : []));
}

/** `tryFix` is null where nothing can be laid out again. */
export function showFindings(findings, tryFix) {
  const finding = ({ fix, lines, ...message }) => {
    const [page, line] = lines[0] ?? [];
    return entry(
      message,
      page && element("a", { href: addressOf({ page, line }) }, `page ${page}, line ${line}`),
      fix && element("pre", {}, fix.replaceAll("} ", "}\n")),
      fix && tryFix && element("button", { onclick: () => tryFix(fix) }, "Try this fix"),
    );
  };
  showList("findings", "Findings", findings.map(finding));
}

export function showWarnings(warnings) {
  showList("warnings", "Warnings", warnings.map((warning) => entry(warning)));
}
