import { Mode } from '../protocol/index.js';
import { Lent, lentIfPlain } from '../tape/references.js';
import { SLOT } from '../tape/slot.js';
import { Handle } from './handle.js';
import { callRuntime } from './invoke.js';
import { OBJECT_TARGET } from './stand-in.js';
import { ClassSource, isPythonPrototype, originalFor } from './subclass.js';

/** An instance of a JavaScript class that extends a Python one. Its fields are Python's attributes. */
export class DerivedHandle extends Handle {
  private source: ClassSource | null | undefined;
  /** Members of the class that this instance has replaced, as in `this.emit = this.emit.bind(this)`. */
  private replaced: Set<string> | undefined;

  override get(target: object, name: string | symbol, receiver: unknown = this.proxy): unknown {
    const isOurs = name !== 'then' && name !== SLOT;
    const member = isOurs && !this.replaced?.has(name as string) ? this.memberOfClass(name) : undefined;
    if (member) return member.get ? member.get.call(receiver) : member.value;
    return super.get(target, name, receiver);
  }

  override set(target: object, name: string | symbol, value: unknown): boolean {
    const member = this.memberOfClass(name);
    if (member && !('value' in member)) {
      member.set?.call(this.proxy, value);
      return member.set !== undefined;
    }
    if (typeof name === 'symbol' || /^-?\d+$/.test(name)) return super.set(target, name, value);
    if (member) this.replaced = (this.replaced ?? new Set<string>()).add(name);
    const stored = originalFor(this.proxy, name, value) ?? this.kept(name, value);
    callRuntime('set_attribute', [this.proxy, name, stored], Mode.Convert, ['object', 'name', name]);
    return true;
  }

  /** For class fields. One with no value only declares a type, and must not hide what Python's class has set. */
  defineProperty(target: object, name: string | symbol, descriptor: PropertyDescriptor): boolean {
    if (!('value' in descriptor) || descriptor.configurable !== true) return false;
    return descriptor.value === undefined || this.set(target, name, descriptor.value);
  }

  getPrototypeOf(): object | null {
    return this.classSource()?.prototype ?? Object.getPrototypeOf(OBJECT_TARGET);
  }

  /** A collection stays the same object, or `this.lines.push(line)` would change a copy. */
  private kept(name: string, value: unknown): unknown {
    const lent = lentIfPlain(value);
    return lent instanceof Lent && callRuntime('members.is_described_by_class', [this.proxy, name]) ? value : lent;
  }

  private classSource(): ClassSource | null {
    if (this.source === undefined && !this.isReleased) {
      // Asking sends this handle, which looks at its prototype. And the class may belong to another thread.
      this.source = null;
      const found = callRuntime('subclasses.source_of', [this.proxy]);
      this.source = found instanceof ClassSource ? found : null;
    }
    return this.source ?? null;
  }

  private memberOfClass(name: string | symbol): PropertyDescriptor | undefined {
    for (
      let level = this.classSource()?.prototype;
      level && !isPythonPrototype(level);
      level = Object.getPrototypeOf(level)
    ) {
      const member = Object.getOwnPropertyDescriptor(level, name);
      if (member) return member;
    }
    return undefined;
  }
}
