export { type DeserializeOptions, deserialize, type Format, serialize } from './codec.js';
export { type LoadOptions, load, type SaveOptions, save } from './files.js';
