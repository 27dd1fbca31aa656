export interface Branch {
  readonly label: string;
  readonly children?: (() => readonly Branch[]) | undefined;
}

export interface TreeLimits {
  readonly depth: number;
  /** Of each branch. */
  readonly items: number;
}

const PREVIEW_LENGTH = 60;

/** Quoted and clipped, with nothing in it that a terminal would act on. */
export function preview(text: string): string {
  const quoted = JSON.stringify(text.slice(0, PREVIEW_LENGTH)).replace(
    /[\x7f-\x9f]/g,
    (c) => `\\x${c.charCodeAt(0).toString(16)}`,
  );
  return text.length > PREVIEW_LENGTH ? `${quoted}... (${text.length} characters)` : quoted;
}

export function* treeLines(branch: Branch, limits: TreeLimits, indent = '', depth = 0): Generator<string> {
  if (depth === 0) yield branch.label;
  const children = branch.children?.() ?? [];
  const shown = children.slice(0, depth < limits.depth ? limits.items : 0);
  for (const [index, child] of shown.entries()) {
    const isLast = index === children.length - 1;
    yield `${indent}${isLast ? '└─' : '├─'} ${child.label}`;
    yield* treeLines(child, limits, indent + (isLast ? '   ' : '│  '), depth + 1);
  }
  if (shown.length < children.length) yield `${indent}└─ ... ${children.length - shown.length} more`;
}
