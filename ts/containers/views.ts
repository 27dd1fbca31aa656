// Live views of what a container holds: a write shows in every holder, in every language.

import { ContainerFlag, Layout, ViewQuestion } from '../protocol/index.js';
import { type Entry, entryNamed, type FieldsEntry } from '../registry/table.js';
import type { Type } from '../types/model.js';
import { sealTuple } from '../values/tuple.js';
import { FieldsViews } from './fields-view.js';
import { leases } from './leases.js';
import { listView } from './list-view.js';
import { operate, releasing } from './operations.js';
import type { Parts } from './parts.js';
import { type LayoutFacts, makeViewsWith, Place } from './place.js';
import { dictView, setView } from './table-views.js';

const MOST_LAYOUTS = 1024;

/** How the values of one layout are viewed, for as long as `entry` is what their name stands for. */
interface Plan {
  readonly name: string;
  readonly entry: Entry | undefined;
  /** None for a type without fields. */
  readonly views: FieldsViews | undefined;
  readonly isAsRegistered: boolean;
}

const plans = new Map<number, Plan>();
const structs = new WeakMap<Type, FieldsViews>();

/** Stored data may have its fields by position, lack optional ones, or be of an older version. */
function isAsRegistered([, , version, names]: LayoutFacts, entry: FieldsEntry): boolean {
  if (names.length !== entry.fields.length || !entry.fields.every(({ name }) => names.includes(name))) return false;
  return entry.version === 0 || entry.version === version;
}

function planFor(layout: number, place: Place): Plan {
  const known = plans.get(layout);
  if (known && known.entry === entryNamed(known.name)) return known;
  const facts = place.layout;
  const [found, name] = facts;
  const entry = entryNamed(name);
  const plan = entry?.fields?.length
    ? { views: new FieldsViews(entry.class.prototype, entry.fields), isAsRegistered: isAsRegistered(facts, entry) }
    : { views: undefined, isAsRegistered: false };
  if (plans.size >= MOST_LAYOUTS) plans.clear();
  plans.set(found, { name, entry, ...plan });
  return plans.get(found) as Plan;
}

function viewsOfStruct(type: Type & { kind: 'struct' }): FieldsViews {
  let views = structs.get(type);
  if (!views) {
    views = new FieldsViews(Object.prototype, type.fields);
    structs.set(type, views);
  }
  return views;
}

/** Checked and migrated. It refuses writes, which would reach no other holder. */
function constCopy(place: Place): Place {
  const copy = releasing([operate('make', operate('value', place))], ([made]) =>
    operate('holder', made, ContainerFlag.Const),
  );
  return Place.of(copy, undefined);
}

/** A view if the value has parts that can change, else the value. A tuple is a Tuple of its items' views. */
function viewAt(layout: number, place: Place, parts: Parts, isInner = true): unknown {
  if (layout === Layout.List) return listView(place, parts);
  if (layout === Layout.Set) return setView(place, parts);
  if (layout === Layout.Dict)
    return parts.type.kind === 'struct' ? viewsOfStruct(parts.type).at(place) : dictView(place, parts);
  const plan = layout >= Layout.Record ? planFor(layout, place) : undefined;
  if (plan?.isAsRegistered) return plan.views?.at(place);
  try {
    if (layout === Layout.Tuple) return sealTuple(place.list(ViewQuestion.Values, (index) => parts.at(index)));
    return plan?.views ? plan.views.at(constCopy(place)) : operate('value', place);
  } finally {
    if (isInner) place.end();
  }
}

makeViewsWith(viewAt);

export function viewOf(container: object, parts: Parts): unknown {
  const place = Place.of(container, leases.get(container));
  return viewAt(place.layout[0], place, parts, false);
}
