/** Around a change, in px. */
const MARGIN = 14;
/** A close-up shows at least this much of the page's width, in px. */
const NARROWEST = 130;
/** A change that is this many times as wide as it is tall gets its three pictures one below the other. */
const WIDE = 4.5;

const pictures = new Map();

/** The address of a picture that is stored in gzip and Base64. */
async function unpack(packed) {
  const bytes = Uint8Array.from(atob(packed), (letter) => letter.charCodeAt(0));
  const svg = await new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).blob();
  return URL.createObjectURL(new Blob([svg], { type: "image/svg+xml" }));
}

function pictureOf(page, side) {
  const key = `${page.id} ${side}`;
  if (!pictures.has(key)) pictures.set(key, unpack(page.dataset[side]));
  return pictures.get(key);
}

function rectangle(text) {
  const [x, y, width, height] = text.split(" ").map(Number);
  return { x, y, width, height };
}

function shape(name, attributes) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [attribute, value] of Object.entries(attributes)) element.setAttribute(attribute, value);
  return element;
}

async function fill(svg, page, side) {
  const paper = rectangle(page.dataset.paper);
  if (!page.dataset[side]) {
    const note = shape("text", { x: paper.width / 2, y: paper.height / 2, "font-size": paper.width / 20 });
    note.textContent = "There is no such page.";
    svg.append(note);
    return;
  }
  const marks = page.dataset[`${side}Marks`].split(",").filter(Boolean);
  svg.append(shape("image", { ...paper, href: await pictureOf(page, side) }));
  for (const mark of marks) svg.append(shape("rect", rectangle(mark)));
}

/** What a viewer shows at first: its middle, its width, and its width over its height. */
function opening(viewer, paper) {
  const crop = viewer.dataset.crop ? rectangle(viewer.dataset.crop) : paper;
  const middle = { x: crop.x + crop.width / 2, y: crop.y + crop.height / 2 };
  if (crop.height >= paper.height) return { ...middle, width: paper.width, ratio: paper.width / paper.height };
  const [width, height] = [Math.max(crop.width + 2 * MARGIN, NARROWEST), crop.height + 2 * MARGIN];
  const isWide = width / height >= WIDE && width > 2 * NARROWEST;
  const ratio = Math.max(1, Math.min(width / height, isWide ? 12 : 2.5));
  return { ...middle, width: Math.max(width, height * ratio), ratio, isWide };
}

function build(viewer) {
  const page = document.getElementById(viewer.dataset.page);
  const paper = rectangle(page.dataset.paper);
  const view = opening(viewer, paper);
  viewer.append(document.getElementById("viewer").content.cloneNode(true));
  viewer.classList.toggle("wide", Boolean(view.isWide));
  viewer.style.setProperty("--shape", view.ratio);
  viewer.querySelector(".title").textContent = viewer.dataset.title ?? "";
  const [zoom, share, panes] = [".zoom", ".share", ".panes"].map((selector) => viewer.querySelector(selector));
  const drawings = [...viewer.querySelectorAll("svg")];
  for (const svg of drawings) fill(svg, page, svg.classList[0]);

  function show() {
    const height = view.width / view.ratio;
    view.x = Math.max(paper.x, Math.min(view.x, paper.x + paper.width));
    view.y = Math.max(paper.y, Math.min(view.y, paper.y + paper.height));
    const box = [view.x - view.width / 2, view.y - height / 2, view.width, height];
    for (const svg of drawings) svg.setAttribute("viewBox", box.join(" "));
    zoom.value = Math.log2(paper.width / view.width);
    viewer.style.setProperty("--share", share.value / 100);
  }

  function zoomTo(steps) {
    view.width = paper.width / 2 ** Math.max(0, Math.min(steps, Number(zoom.max)));
    if (steps <= 0) view.x = paper.x + paper.width / 2;
    show();
  }

  function move(across, down) {
    view.x += across;
    view.y += down;
    show();
  }

  zoom.oninput = () => zoomTo(Number(zoom.value));
  share.oninput = show;
  panes.onpointermove = (event) => {
    const scale = view.width / drawings[0].clientWidth;
    if (event.buttons === 1) move(-event.movementX * scale, -event.movementY * scale);
  };
  panes.onkeydown = (event) => {
    const step = view.width / 10;
    const way = { ArrowLeft: [-step, 0], ArrowRight: [step, 0], ArrowUp: [0, -step], ArrowDown: [0, step] }[event.key];
    const closer = { "+": 0.5, "=": 0.5, "-": -0.5 }[event.key];
    if (event.ctrlKey || event.metaKey || event.altKey || !(way || closer)) return;
    event.preventDefault();
    if (way) move(...way);
    else zoomTo(Number(zoom.value) + closer);
  };
  show();
}

const nearby = new IntersectionObserver((entries) => {
  for (const { target } of entries.filter((entry) => entry.isIntersecting)) {
    nearby.unobserve(target);
    build(target);
  }
}, { rootMargin: "100%" });

function watch(part) {
  for (const viewer of part.querySelectorAll(".viewer")) nearby.observe(viewer);
}

const documents = [...document.querySelectorAll(".document")];
const stops = [...document.querySelectorAll(".causes > li"), ...documents];
for (const stop of stops) {
  if (documents.includes(stop)) stop.addEventListener("toggle", () => watch(stop), { once: true });
  else watch(stop);
}

function goTo(stop) {
  if (!stops.includes(stop)) return;
  stop.open = true;
  if (!documents.includes(stop)) stop.tabIndex = -1;
  (documents.includes(stop) ? stop.firstElementChild : stop).focus({ preventScroll: true });
  stop.scrollIntoView();
}

addEventListener("keydown", (event) => {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  if (event.key === "o") document.getElementById("outlines")?.click();
  const step = { j: 1, k: -1 }[event.key];
  if (!step) return;
  const current = document.activeElement.closest(".document, .causes > li");
  const next = stops[stops.indexOf(current) + step];
  if (current && next) current.open = false;
  goTo(next);
});

addEventListener("click", ({ target }) => {
  if (target.matches(".causes a")) setTimeout(goTo, 0, document.querySelector(target.hash));
  if (target.matches(".command button")) {
    const command = target.previousElementSibling;
    getSelection().selectAllChildren(command);
    navigator.clipboard?.writeText(command.textContent).then(() => (target.textContent = "Copied"), () => {});
  }
});

if (location.hash) goTo(document.getElementById(location.hash.slice(1)));
else if (stops.length === 1 && documents.length === 1) documents[0].open = true;
