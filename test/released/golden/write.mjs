// Wrote the node.* files here, with release 0.1.0 (dedcce8) installed as pmc-bridge. Never write them again.
import { writeFileSync } from 'node:fs';
import { serialize } from 'pmc-bridge';
import { params } from 'pmc-bridge/params';
import { toXml } from 'pmc-bridge/xml';
import { fields, Survey, survey, values } from '../released-model.mjs';

const write = (name, content) => writeFileSync(new URL(name, import.meta.url), content);

write('node.params.txt', params(fields).toText(values));
write('node.params.cbor', serialize(values, 'BINARY'));
write('node.params.text', serialize(values, 'TEXT'));
write('node.params.xml', serialize(values, 'XML'));
write('node.xml', toXml(survey, Survey));
write('node.indented.xml', toXml(survey, Survey, { indent: 2, declaration: true }));
