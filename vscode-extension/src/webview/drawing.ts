// Draws a filter graph as SVG, with inputs above their readers.

import { type EdgeLabel, Graph, type GraphLabel, layout, type NodeLabel, type Point } from "@dagrejs/dagre";
import type { Dependency, FilterGraph, Predicate, Status } from "../graph/messages";

const PADDING = 10;
const LINE_HEIGHT = 18;
const LINE_LENGTH = 34;
const MOST_LINES = 5;
const LOOP = 26;
const BAR_HEIGHT = 4;

const TAGS: Record<Status, string> = {
  filtered: "",
  unfiltered: "no filter",
  unneeded: "not needed",
  output: "output",
  pinned: "pinned",
  input: "input",
  observer: "",
};

export interface Size {
  width: number;
  height: number;
}

/** Replaces what `drawing` holds. It must be in the page, so that text can be measured. */
export function draw(drawing: Element, { nodes, edges: all }: FilterGraph): Size {
  const edges = onePerPair(all);
  drawing.replaceChildren();
  const arrows = add(drawing, "g", {});
  const boxes = nodes.map((node) => ({ id: node.id, cost: node.cost, box: boxOf(drawing, node) }));
  const graph = new Graph<GraphLabel, NodeLabel, EdgeLabel>();
  const whole: GraphLabel = { nodesep: 24, edgesep: 6, ranksep: 36, marginx: LOOP, marginy: PADDING };
  graph.setGraph(whole);
  for (const { id, box } of boxes) {
    const { width, height } = box.getBBox();
    graph.setNode(id, { width: width + 2 * PADDING, height: height + PADDING * 1.5 });
  }
  for (const { from, to } of edges.filter(({ from, to }) => from !== to)) {
    graph.setEdge(from, to, {});
  }
  layout(graph);

  for (const { id, cost, box } of boxes) {
    const { x = 0, y = 0, width, height } = graph.node(id);
    box.setAttribute("transform", `translate(${x - width / 2} ${y - height / 2})`);
    box.prepend(add(box, "rect", { width, height, rx: 5 }));
    if (cost) {
      const length = Math.max((width - 2 * PADDING) * cost.share, 2);
      add(box, "path", {
        class: "bar",
        d: `M${PADDING} ${height - BAR_HEIGHT - 2}h${length}v${BAR_HEIGHT}h${-length}z`,
      });
    }
  }
  for (const edge of edges) {
    add(arrows, "path", {
      class: `edge ${edge.kind}`,
      "data-from": edge.from,
      "data-to": edge.to,
      d: pathOf(graph, edge),
      "marker-end": "url(#arrow)",
    });
  }
  return { width: Math.max(whole.width ?? 0, 0), height: Math.max(whole.height ?? 0, 0) };
}

/** Parallel arrows crowd a picture, so the kind that constrains filters most stands for them all. */
function onePerPair(edges: Dependency[]): Dependency[] {
  const weight = { positive: 0, nested: 1, negated: 2 };
  const sorted = edges.toSorted((one, other) => weight[one.kind] - weight[other.kind]);
  return [...new Map(sorted.map((edge) => [JSON.stringify([edge.from, edge.to]), edge])).values()];
}

function boxOf(drawing: Element, { id, label, filter, status, location, cost }: Predicate): SVGGElement {
  const link: Record<string, string | number> = location ? { role: "link", tabindex: 0 } : {};
  const box = add(drawing, "g", { class: `node ${status}`, "data-id": id, ...link });
  add(box, "title", {}, status === "filtered" ? `${label}\n${filter}` : label);
  const heading = add(box, "text", { x: PADDING, y: LINE_HEIGHT + 2 });
  add(heading, "tspan", { class: "name" }, shortened(label, 2 * LINE_LENGTH));
  if (TAGS[status]) {
    add(heading, "tspan", { class: "tag", dx: 8 }, TAGS[status]);
  }
  const lines = status === "filtered" ? wrapped(filter) : [];
  for (const [index, line] of lines.entries()) {
    add(box, "text", { class: "filter", x: PADDING, y: (index + 2) * LINE_HEIGHT + 2 }, line);
  }
  if (cost) {
    const share = cost.share < 0.01 ? "<1%" : `${Math.round(100 * cost.share)}%`;
    const text = `${cost.count.toLocaleString("en-US")} · ${share}`;
    add(box, "text", { class: "cost", x: PADDING, y: (lines.length + 2) * LINE_HEIGHT }, text);
  }
  return box;
}

/** Breaks lines between tests, and after each case. The tooltip has whatever does not fit. */
function wrapped(filter: string): string[] {
  const lines: string[] = [];
  let line = "";
  for (const test of filter.split(/(?<=[,;∧∨] |\n)/)) {
    if (line && ((line + test).length > LINE_LENGTH || /[;∨] $/.test(line))) {
      lines.push(line);
      line = "";
    }
    line += test;
  }
  const kept = [...lines.slice(0, MOST_LINES - 1), lines.slice(MOST_LINES - 1).join("") + line];
  return kept.map((text) => shortened(text.trim(), LINE_LENGTH + 2));
}

function shortened(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, length - 1).toWellFormed()}…` : text;
}

function pathOf(graph: Graph<GraphLabel, NodeLabel, EdgeLabel>, { from, to }: Dependency): string {
  if (from !== to) {
    return curve(graph.edge(from, to).points ?? []);
  }
  const { x = 0, y = 0, width } = graph.node(from);
  return `M${x + width / 2} ${y + 7}c${LOOP} 7 ${LOOP} -21 0 -14`;
}

/** Rounds the corners of a route. */
function curve(points: Point[]): string {
  const steps = points.map(({ x, y }, index) => {
    const next = points[index + 1];
    if (index === 0 || !next) {
      return `${index === 0 ? "M" : "L"}${x} ${y}`;
    }
    return `Q${x} ${y} ${(x + next.x) / 2} ${(y + next.y) / 2}`;
  });
  return steps.join("");
}

function add<Name extends keyof SVGElementTagNameMap>(
  parent: Element,
  name: Name,
  attributes: Record<string, string | number>,
  text = "",
): SVGElementTagNameMap[Name] {
  const element = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) {
    element.setAttribute(key, String(value));
  }
  element.textContent = text;
  return parent.appendChild(element);
}
