// SOAP 1.1, document/literal, and its WSDL. The XML mapping does the values.

import { MAX_DEPTH } from '../protocol/index.js';
import { checkFor } from '../types/conform.js';
import { Descriptor } from '../types/model.js';
import { fromXml, parseXml, toXmlElement, toXsdFiles, XmlDocument, XmlElement } from '../xml/index.js';
import type { Action } from './action.js';
import { fromClient, HttpError } from './errors.js';
import type { Exchange, Reply } from './exchange.js';
import type { Settings } from './settings.js';

const ENVELOPE = 'http://schemas.xmlsoap.org/soap/envelope/';
const WSDL = 'http://schemas.xmlsoap.org/wsdl/';
const WSDL_SOAP = 'http://schemas.xmlsoap.org/wsdl/soap/';
const HTTP_TRANSPORT = 'http://schemas.xmlsoap.org/soap/http';
export const XML_TYPE = 'text/xml; charset=utf-8';

/** A fault with one of SOAP's own codes. */
class Fault extends HttpError {
  constructor(
    readonly code: string,
    message: string,
  ) {
    super(400, message);
  }
}

// The wrappers are anonymous types, so that an action may have the name of one of its own types.
function requestType(action: Action): Descriptor {
  return new Descriptor({ ...action.params, name: undefined });
}

function responseType(action: Action): Descriptor {
  const type =
    action.returns.kind === 'any'
      ? ({ kind: 'optional', inner: action.returns, fallback: undefined } as const)
      : action.returns;
  return new Descriptor({ kind: 'struct', name: undefined, fields: [{ name: 'result', type }] });
}

/** Made once, as the mapping caches by type. */
const messageTypes = new WeakMap<Action, [request: Descriptor, response: Descriptor]>();

function typesOf(action: Action): [request: Descriptor, response: Descriptor] {
  if (!messageTypes.has(action)) messageTypes.set(action, [requestType(action), responseType(action)]);
  return messageTypes.get(action) as [Descriptor, Descriptor];
}

function envelope(content: XmlElement): string {
  const root = new XmlElement(`{${ENVELOPE}}soap:Envelope`);
  root.addElement('soap:Body', content);
  return new XmlDocument(root).toString();
}

export function soapFault(error: HttpError): Reply {
  const code = error instanceof Fault ? error.code : error.status < 500 ? 'Client' : 'Server';
  // XML cannot carry these characters, and the fault must still arrive.
  const text = error.message.replace(/[^\t\n\r -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu, '\ufffd');
  const fault = new XmlElement(`{${ENVELOPE}}soap:Fault`);
  fault.addElement('faultcode', `soap:${code}`);
  fault.addElement('faultstring', text);
  // SOAP 1.1 sends every fault as a 500. Refusals by HTTP itself keep their status.
  const status = error.status === 400 || error.status === 404 ? 500 : error.status;
  return { status, headers: error.headers, type: XML_TYPE, body: envelope(fault) };
}

function requestIn(root: XmlElement): XmlElement {
  if (root.localName !== 'Envelope') throw new HttpError(400, `expected a SOAP Envelope, found <${root.name}>`);
  if (root.namespace !== ENVELOPE)
    throw new Fault('VersionMismatch', `expected SOAP 1.1, found ${root.namespace || 'no namespace'}`);
  const part = (name: string): XmlElement[] =>
    root.elements(`{${ENVELOPE}}${name}`).flatMap((element) => element.elements());
  const needed = part('Header').find((header) =>
    ['1', 'true'].includes(header.attr(`{${ENVELOPE}}mustUnderstand`) ?? ''),
  );
  if (needed) throw new Fault('MustUnderstand', `expected no header that must be understood, found <${needed.name}>`);
  const content = part('Body');
  if (content.length !== 1) throw new HttpError(400, `expected one element in the Body, found ${content.length}`);
  return content[0];
}

export async function serveSoap(exchange: Exchange, actions: ReadonlyMap<string, Action>): Promise<Reply> {
  exchange.allow('POST');
  exchange.refuseOtherSites();
  const { charset } = exchange.contentType('text/xml', 'application/xml', 'application/soap+xml');
  const body = (await exchange.body()) as Buffer;
  const request = fromClient(() =>
    requestIn(parseXml(body, { allowDoctype: false, maxDepth: MAX_DEPTH, encoding: charset }).root),
  );
  const { namespace } = exchange.settings;
  const action = request.namespace === namespace ? actions.get(request.localName) : undefined;
  if (!action)
    throw new HttpError(
      404,
      `expected an action in the namespace ${namespace}, found {${request.namespace}}${request.localName}`,
    );
  exchange.action = action.name;
  const [params, response] = typesOf(action);
  const given = fromClient(() => checkFor(action.params)(fromXml(request, params)));
  const result = await action.run(exchange, given);
  return {
    type: XML_TYPE,
    body: envelope(toXmlElement({ result }, response, { name: `${action.name}Response`, namespace })),
  };
}

function schemas(actions: readonly Action[], namespace: string): XmlElement[] {
  const roots = actions.flatMap((action) =>
    [action.name, `${action.name}Response`].map((name, index) => [name, typesOf(action)[index]] as const),
  );
  return Object.values(toXsdFiles(Object.fromEntries(roots), { namespace })).map((text) => {
    const schema = parseXml(text).root;
    // The other schemas are beside it in the same document.
    for (const link of schema.elements('import')) link.removeAttr('schemaLocation');
    return schema;
  });
}

export function wsdl({ name, namespace, description }: Settings, actions: readonly Action[], root: string): string {
  const prefixes = { 'xmlns:soap': WSDL_SOAP, 'xmlns:tns': namespace };
  const definitions = new XmlElement(`{${WSDL}}wsdl:definitions`, { ...prefixes, name, targetNamespace: namespace });
  if (description) definitions.addElement('wsdl:documentation', description);
  definitions.addElement('wsdl:types', ...schemas(actions, namespace));
  for (const element of actions.flatMap((action) => [action.name, `${action.name}Response`])) {
    definitions
      .addElement('wsdl:message', { name: element })
      .addElement('wsdl:part', { name: 'parameters', element: `tns:${element}` });
  }
  const portType = definitions.addElement('wsdl:portType', { name: `${name}PortType` });
  const binding = definitions.addElement('wsdl:binding', { name: `${name}Binding`, type: `tns:${name}PortType` });
  binding.addElement('soap:binding', { style: 'document', transport: HTTP_TRANSPORT });
  for (const action of actions) {
    const operation = portType.addElement('wsdl:operation', { name: action.name });
    if (action.description) operation.addElement('wsdl:documentation', action.description);
    operation.addElement('wsdl:input', { message: `tns:${action.name}` });
    operation.addElement('wsdl:output', { message: `tns:${action.name}Response` });
    const bound = binding.addElement('wsdl:operation', { name: action.name });
    bound.addElement('soap:operation', { soapAction: encodeURIComponent(action.name) });
    for (const direction of ['wsdl:input', 'wsdl:output'])
      bound.addElement(direction).addElement('soap:body', { use: 'literal' });
  }
  const port = definitions
    .addElement('wsdl:service', { name })
    .addElement('wsdl:port', { name: `${name}Port`, binding: `tns:${name}Binding` });
  port.addElement('soap:address', { location: `${root}/soap` });
  return new XmlDocument(definitions).toString({ indent: 2 });
}
