/** Edits from one word to the other, where swapping two neighbours is one edit. */
function distance(from: string, to: string): number {
  const rows = [Array.from({ length: to.length + 1 }, (_, column) => column)];
  for (let i = 1; i <= from.length; i++) {
    const [above, row] = [rows[i - 1], [i]];
    for (let j = 1; j <= to.length; j++) {
      row[j] = Math.min(above[j] + 1, row[j - 1] + 1, above[j - 1] + Number(from[i - 1] !== to[j - 1]));
      const isSwap = i > 1 && j > 1 && from[i - 1] === to[j - 2] && from[i - 2] === to[j - 1];
      if (isSwap) row[j] = Math.min(row[j], rows[i - 2][j - 2] + 1);
    }
    rows.push(row);
  }
  return rows[from.length][to.length];
}

/** " (did you mean NAME?)", or nothing if no name is near. */
export function suggestion(word: string, names: Iterable<string>): string {
  let [nearest, least] = ['', Math.max(1, Math.floor(word.length / 3)) + 1];
  for (const name of names) {
    if (word.length > 2 * name.length + 1) continue;
    const [given, known] = [word.toLowerCase(), name.toLowerCase()];
    const edits = given.length > 2 && known.startsWith(given) ? 1 : distance(given, known);
    if (edits < least) [nearest, least] = [name, edits];
  }
  return nearest && ` (did you mean ${nearest}?)`;
}
