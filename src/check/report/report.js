"use strict";

/** The address of a picture that is stored in gzip and Base64. */
async function unpack(packed) {
  const bytes = Uint8Array.from(atob(packed), (letter) => letter.charCodeAt(0));
  const svg = await new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).blob();
  return URL.createObjectURL(new Blob([svg], { type: "image/svg+xml" }));
}

async function draw(page) {
  const views = document.getElementById("views").content.cloneNode(true);
  const marks = page.querySelector("template").content.children;
  const overlay = views.querySelector(".overlay");
  for (const [index, side] of ["before", "after"].entries()) {
    const paper = views.querySelector(`.paper.${side}`);
    if (page.dataset[side]) {
      const picture = Object.assign(new Image(), { src: await unpack(page.dataset[side]), alt: `The page ${side}`, className: side });
      paper.append(picture);
      overlay.append(picture.cloneNode());
    } else {
      paper.append(Object.assign(document.createElement("p"), { textContent: "There is no such page." }));
    }
    paper.append(marks[index].cloneNode(true));
  }
  overlay.append(marks[1].cloneNode(true));
  views.querySelector("input").oninput = (event) => overlay.style.setProperty("--after-share", event.target.value / 100);
  page.append(views);
}

const nearby = new IntersectionObserver((entries) => {
  for (const { target } of entries.filter((entry) => entry.isIntersecting)) {
    nearby.unobserve(target);
    draw(target);
  }
}, { rootMargin: "100%" });

const documents = [...document.querySelectorAll(".document")];
for (const item of documents) {
  item.addEventListener("toggle", () => item.querySelectorAll(".page").forEach((page) => nearby.observe(page)), { once: true });
}

function show(item) {
  if (!documents.includes(item)) return;
  item.open = true;
  item.firstElementChild.focus({ preventScroll: true });
  item.scrollIntoView();
}

addEventListener("keydown", (event) => {
  const step = { j: 1, k: -1 }[event.key];
  if (!step || event.ctrlKey || event.metaKey || event.altKey) return;
  const current = document.activeElement.closest(".document");
  const next = documents[documents.indexOf(current) + step];
  if (current && next) current.open = false;
  show(next);
});

addEventListener("click", ({ target }) => {
  if (target.matches(".causes a")) setTimeout(show, 0, document.querySelector(target.hash));
  if (target.matches(".command button")) {
    const command = target.previousElementSibling;
    getSelection().selectAllChildren(command);
    navigator.clipboard?.writeText(command.textContent).then(() => (target.textContent = "Copied"), () => {});
  }
});

if (location.hash) show(document.getElementById(location.hash.slice(1)));
else if (documents.length === 1) documents[0].open = true;
