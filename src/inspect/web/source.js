// Where the pages come from: the file itself, or the server that lays them out.

import { byId, stored } from "reglet/dom";

/** Text that is stored in gzip and Base64. */
function unpack(id) {
  const letters = atob(byId(id).textContent);
  const bytes = new Uint8Array(letters.length);
  for (let index = 0; index < letters.length; index++) bytes[index] = letters.charCodeAt(index);
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).text();
}

/** Keeps the pages that were asked for last. */
function remembering(load) {
  const MOST = 12;
  const pages = new Map();
  return (number) => {
    const page = pages.get(number) ?? load(number);
    pages.delete(number);
    pages.set(number, page);
    if (pages.size > MOST) pages.delete(pages.keys().next().value);
    return page;
  };
}

export function fileSource() {
  return {
    summary: async () => stored("summary"),
    page: remembering(async (number) => JSON.parse(await unpack(`page-${number}`))),
    figure: (line) => unpack(`figure-${line.figure}`),
    findings: async () => stored("findings-found"),
  };
}

/** Rejects with an error whose cause is the server's message, if it gave one. */
export async function ask(topic, question = {}) {
  const response = await fetch(`/${topic}`, { method: "POST", body: JSON.stringify(question) });
  if (!response.ok) throw new Error(await response.text());
  const answer = await response.json();
  if (answer?.error) throw new Error(answer.error.message, { cause: answer.error });
  return answer;
}

/** The document under one set of edits. */
export function serverSource(edits) {
  return {
    summary: () => ask("summary", { edits }),
    page: remembering((page) => ask("page", { edits, page })),
    figure: ({ explanation: { page, line } }) => ask("figure", { edits, page, line }),
    findings: () => ask("findings", { edits }),
  };
}
