// A target judges a row's figures. Its subject is the row's first contender unless `subject` names another.
import { formatFigure, formatRatio } from './format.mjs';

/** Whichever of these contenders did best. Those that could not do the work are left out. */
export const best =
  (...names) =>
  ({ figures, higherIsBetter }) => {
    const done = names.filter((name) => figures[name] !== undefined).map((name) => ({ name, value: figures[name] }));
    return done.sort((a, b) => (higherIsBetter ? b.value - a.value : a.value - b.value))[0];
  };

/** The figures of these contenders, added up. */
export const sum =
  (...names) =>
  ({ figures }) => {
    const value = names.reduce((total, name) => total + figures[name], 0);
    return Number.isNaN(value) ? undefined : { name: names.join(' + '), value };
  };

function compare(row, reference, subject = row.subject) {
  const other = (typeof reference === 'string' ? best(reference) : reference)(row);
  const own = row.figures[subject];
  if (own === undefined || other === undefined) return undefined;
  const prefix = subject === row.subject ? '' : `${subject}: `;
  return { prefix, against: other.name, gain: row.higherIsBetter ? own / other.value : other.value / own };
}

const unmeasured = (target) => ({ result: 'not measured', target, met: false });

/** At least `times` as fast as the reference. `goal` is a further aim, shown beside the target. */
export const faster =
  (times, reference, { goal, subject } = {}) =>
  (row) => {
    const target = `≥ ${times.toLocaleString('en')}×`;
    const found = compare(row, reference, subject);
    if (!found) return unmeasured(target);
    const { prefix, against, gain } = found;
    const aim = goal && { target: `${goal}×`, met: gain >= goal };
    return { result: `${prefix}${formatRatio(gain)} vs ${against}`, target, met: gain >= times, aim, gain, against };
  };

/** Costs at most `times` what the reference does. */
export const within =
  (times, reference, { subject } = {}) =>
  (row) => {
    const target = `≤ ${times}×`;
    const found = compare(row, reference, subject);
    if (!found) return unmeasured(target);
    const cost = 1 / found.gain;
    return { result: `${found.prefix}${formatRatio(cost)} the cost of ${found.against}`, target, met: cost <= times };
  };

/** Stays under a fixed limit, in the row's unit. */
export const under =
  (limit, { subject } = {}) =>
  (row) => {
    const target = `< ${formatFigure(limit, row.unit)}`;
    const value = row.figures[subject ?? row.subject];
    if (value === undefined) return unmeasured(target);
    return { result: `${subject ? `${subject}: ` : ''}${formatFigure(value, row.unit)}`, target, met: value < limit };
  };

/** The verdict of each of a row's targets on the outcomes of its contenders. */
export function judge(row, outcomes) {
  const figures = Object.fromEntries(Object.entries(outcomes).map(([name, { value }]) => [name, value]));
  const subject = Object.keys(row.contenders)[0];
  return (row.targets ?? []).map((target) => target({ ...row, figures, subject }));
}
