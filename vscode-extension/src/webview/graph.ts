// The page of the filter graph: its caption, zoom, focus and clicks.

import type { FilterGraph, FromWebview, ToWebview } from "../graph/messages";
import { draw, type Size } from "./drawing";

const SMALLEST_READABLE = 0.7;
const ZOOM_STEP = 1.25;
const EMPTY: FilterGraph = { nodes: [], edges: [], total: 0 };

const host = acquireVsCodeApi();
const caption = find("#caption");
const viewport = find("main");
const picture = find("svg");
const drawing = find("#drawing");

let shown = EMPTY;
let size: Size = { width: 0, height: 0 };
let shownName: string | undefined;
/** Unset until the user zooms in the graph of this program. */
let zoom: number | "fit" | undefined;

window.addEventListener("message", ({ data }: MessageEvent<ToWebview>) => {
  caption.textContent = "graph" in data ? captionOf(data.name, data.graph) : data.notice;
  if ("graph" in data && data.name !== shownName) {
    [shownName, zoom] = [data.name, undefined];
  }
  show("graph" in data ? data.graph : EMPTY);
});
new ResizeObserver(() => zoomTo(zoom)).observe(viewport, { box: "border-box" });
find("#smaller").addEventListener("click", () => zoomTo(scale() / ZOOM_STEP));
find("#larger").addEventListener("click", () => zoomTo(scale() * ZOOM_STEP));
find("#fit").addEventListener("click", () => zoomTo("fit"));
drawing.addEventListener("click", open);
drawing.addEventListener("keydown", (event) => {
  if (event instanceof KeyboardEvent && event.key === "Enter") {
    open(event);
  }
});
tell({ kind: "ready" });

function show(graph: FilterGraph): void {
  const isNew = appearance(graph) !== appearance(shown);
  const hasMoved = isNew || graph.focus !== shown.focus;
  shown = graph;
  if (isNew) {
    // Text is measured at its natural size.
    picture.removeAttribute("viewBox");
    size = draw(drawing, graph);
    picture.setAttribute("viewBox", `0 0 ${size.width} ${size.height}`);
  }
  zoomTo(zoom);
  for (const edge of drawing.querySelectorAll<SVGElement>(".edge")) {
    edge.classList.toggle("near", [edge.dataset.from, edge.dataset.to].includes(graph.focus ?? ""));
  }
  for (const node of drawing.querySelectorAll(".node")) {
    if (node.classList.toggle("focus", node.getAttribute("data-id") === graph.focus) && hasMoved) {
      node.scrollIntoView({ block: isNew ? "center" : "nearest", inline: isNew ? "center" : "nearest" });
    }
  }
}

/** Most keystrokes change only locations, which need no new layout. */
function appearance({ nodes, edges }: FilterGraph): string {
  return JSON.stringify([nodes.map((node) => ({ ...node, location: Boolean(node.location) })), edges]);
}

function captionOf(name: string, { nodes, total }: FilterGraph): string {
  if (total === 0) {
    return `${name} has no predicates.`;
  }
  return nodes.length < total
    ? `${name}: the ${nodes.length} of ${total} predicates nearest the cursor`
    : name;
}

function open({ target }: Event): void {
  const id = target instanceof Element && target.closest(".node")?.getAttribute("data-id");
  const node = shown.nodes.find((node) => node.id === id);
  if (node) {
    tell({ kind: "open", id: node.id });
  }
}

function fitting(): number {
  // This counts the room of the scroll bars too, which go once the picture fits.
  const { width, height } = viewport.getBoundingClientRect();
  return Math.min(1, width / (size.width || 1), height / (size.height || 1));
}

/** A whole graph opens fitted. A part of a large one follows the cursor instead, at a size that can be read. */
function scale(): number {
  if (typeof zoom === "number") {
    return zoom;
  }
  const isWhole = shown.nodes.length === shown.total;
  return zoom === "fit" || isWhole ? fitting() : Math.max(fitting(), SMALLEST_READABLE);
}

function zoomTo(chosen: typeof zoom): void {
  zoom = chosen;
  picture.setAttribute("width", String(Math.floor(size.width * scale())));
  picture.setAttribute("height", String(Math.floor(size.height * scale())));
}

function tell(message: FromWebview): void {
  host.postMessage(message);
}

function find(selector: string): Element {
  const element = document.querySelector(selector);
  if (!element) {
    throw new Error(`The page has no ${selector}`);
  }
  return element;
}
