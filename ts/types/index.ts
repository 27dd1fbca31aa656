export type { FieldSpecs, Infer, InferFields, TypeSpec } from './infer.js';
export type { Descriptor } from './model.js';
export { t } from './t.js';
