export { type EncodedRegistration, type FieldsRegistration, register, type XmlRegistration } from './register.js';
