export type { FieldSpecs, Infer, InferFields, TypeSpec } from './infer.js';
export type { Descriptor } from './model.js';
export { t, type XmlRegistration } from './t.js';
