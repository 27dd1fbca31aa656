/** The messages between the caller and the thread that holds libxml2. */

export interface Job {
  /** Read a DOCTYPE's declarations, or validate against an XSD, a separate DTD or the document's own DTD. */
  task: 'declarations' | 'xsd' | 'dtd' | 'doctype';
  text: string;
  schema?: string;
  resources: Map<string, string>;
}

export interface Declarations {
  entities: Map<string, { text: string | undefined; systemId: string }>;
  /** By element, then attribute. */
  attributes: Map<string, Map<string, { tokenized: boolean }>>;
  defaults: Map<string, [attribute: string, value: string][]>;
  /** The attributes of the type ID, by element. */
  ids: Map<string, string[]>;
}

export interface Problem {
  reason: string;
  line: number;
  column: number;
  /** The schema or resource at fault, when the document is not. */
  file: string | undefined;
  xpath: string | undefined;
}

export interface Outcome {
  problems: Problem[];
  /** What libxml2 asked for and the caller had not supplied. */
  missing: string[];
  declarations?: Declarations;
}

export type Reply = Outcome | { failure: string };
