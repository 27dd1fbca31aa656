export { type EncodedRegistration, type FieldsRegistration, register } from './register.js';
