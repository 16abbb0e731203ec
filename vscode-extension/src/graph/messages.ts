// The answer to `rulesift/graph`, and what the panel and its webview tell each other.

import type { Location } from "vscode-languageclient";

export type Status = "filtered" | "unfiltered" | "unneeded" | "output" | "pinned" | "input" | "observer";

export interface Predicate {
  id: string;
  label: string;
  filter: string;
  status: Status;
  location?: Location | null;
  /** What its rules cost in the last profile, and their share of the whole. The panel adds this. */
  cost?: { count: number; share: number };
}

/** Runs from the predicate that is read to its reader. */
export interface Dependency {
  from: string;
  to: string;
  kind: "positive" | "negated" | "nested";
}

export interface FilterGraph {
  nodes: Predicate[];
  edges: Dependency[];
  focus?: string | null;
  /** The size of the whole graph, of which `nodes` may be a neighbourhood. */
  total: number;
}

export type ToWebview = { name: string; graph: FilterGraph } | { notice: string };
export type FromWebview = { kind: "ready" } | { kind: "open"; id: string };
