// The headline ratios as an SVG bar chart.
import { formatRatio } from './format.mjs';

const WIDTH = 860;
const LEFT = 350;
const PLOT = 420;
const TOP = 72;
const STEP = 30;
// A ratio past this would flatten every other bar, so its bar is drawn broken.
const LONGEST = 30;

const escapeText = (text) => text.replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);
const text = (x, y, content, attributes = '') => `<text x="${x}" y="${y}" ${attributes}>${escapeText(content)}</text>`;

function gainOverStrongest(row, outcomes) {
  const [own, ...others] = Object.keys(row.contenders);
  const peers = others.filter((name) => !name.startsWith(own)).flatMap((name) => outcomes[name]?.value ?? []);
  return peers.length > 0 ? Math.min(...peers) / outcomes[own].value : undefined;
}

function bar({ label, gain }, index, scale) {
  const y = TOP + index * STEP;
  const broken = gain > LONGEST;
  const length = Math.round(broken ? PLOT : gain * scale);
  return [
    text(LEFT - 12, y + 15, label, 'text-anchor="end"'),
    `<rect x="${LEFT}" y="${y}" width="${length}" height="20" rx="2" fill="#2f6fde"/>`,
    ...(broken ? [`<path d="M${LEFT + PLOT - 30} ${y + 22}l8 -24" stroke="#fff" stroke-width="5"/>`] : []),
    text(LEFT + length + 8, y + 15, formatRatio(gain), 'font-weight="bold"'),
  ];
}

/** Draws every row that has a `headline` against its strongest peer, and then the worst of all the rows that have one. */
export function chart(results) {
  const compared = results
    .map(({ row, outcomes }) => ({ row, gain: gainOverStrongest(row, outcomes) }))
    .filter(({ row, gain }) => row.suite.comparesBridges && gain);
  const worst = compared.reduce((least, entry) => (entry.gain < least.gain ? entry : least));
  const bars = [
    ...compared
      .filter((entry) => entry.row.headline && entry !== worst)
      .map(({ row, gain }) => ({ label: row.headline, gain })),
    { label: `Worst: ${worst.row.headline ?? worst.row.work.replaceAll('`', '')}`, gain: worst.gain },
  ];
  const scale = (0.85 * PLOT) / Math.max(2, ...bars.map(({ gain }) => gain).filter((gain) => gain <= LONGEST));
  const bottom = TOP + bars.length * STEP;
  const height = bottom + 30;
  const level = Math.round(LEFT + scale);
  const title = 'How many times as fast pmc-bridge is';
  const summary = bars.map(({ label, gain }) => `${label}: ${formatRatio(gain)}`).join('; ');
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${height}" viewBox="0 0 ${WIDTH} ${height}"`,
    '  role="img" font-family="Helvetica, Arial, sans-serif" font-size="14" fill="#1f2328">',
    `<title>${title}</title>`,
    `<desc>${escapeText(summary)}</desc>`,
    `<rect width="${WIDTH}" height="${height}" rx="6" fill="#fff"/>`,
    text(20, 30, title, 'font-size="18" font-weight="bold"'),
    text(
      20,
      52,
      'Against the strongest of node-calls-python, concurrent-c-python, pythonia and JSON text in each row',
      'fill="#59636e"',
    ),
    ...bars.flatMap((entry, index) => bar(entry, index, scale)),
    `<path d="M${level} ${TOP - 6}V${bottom}" stroke="#1f2328" stroke-dasharray="3 3"/>`,
    text(level, bottom + 16, '1× (the peer)', 'text-anchor="middle" font-size="12" fill="#59636e"'),
    '</svg>\n',
  ].join('\n');
}
