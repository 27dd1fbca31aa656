import '../registry/built-ins.js';

export { HelpRequested, ParamsError } from './error.js';
export type { ParamSpec, ParamValues } from './parameter.js';
export { type Params, type ParamsOptions, type ParseOptions, params } from './params.js';
