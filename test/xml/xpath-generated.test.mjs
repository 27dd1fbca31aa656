// Generated queries on generated trees, against libxml2's XPath.
import assert from 'node:assert/strict';
import fc from 'fast-check';
import { parseXml } from 'pmc-bridge/xml';
import { inPython } from './support.mjs';

const RUNS = Number(process.env.PMC_TEST_RUNS ?? 300);
const SEED = Number(process.env.PMC_TEST_SEED ?? 20);

const oneOf = (words) => fc.constantFrom(...words.split(','));
/** A template whose holes are arbitraries. */
const spelt = (parts, ...holes) => fc.tuple(...holes).map((values) => String.raw(parts, ...values));

const { element } = fc.letrec((tie) => ({
  element: fc
    .tuple(
      oneOf('a,a,b,p:a'),
      oneOf(', n="1", n="2" k="x", k="1"'),
      fc.array(tie('child'), { maxLength: 5, size: 'max' }),
    )
    .map(([name, attributes, children]) => `<${name} u="#"${attributes}>${children.join('')}</${name}>`),
  child: fc.oneof(
    { maxDepth: 3, depthSize: 'xlarge' },
    oneOf('1,x#,<![CDATA[2]]>,<!--#-->,<?i #?>'),
    tie('element'),
    tie('element'),
  ),
}));
/** Each element gets a number of its own, by which the results are compared. */
const documents = spelt`<r xmlns:p="urn:p" u="#">${element}${element}${element}</r>`.map((xml) =>
  xml.replaceAll('#', (_, at) => at),
);

const AXES =
  'child,descendant,descendant-or-self,self,parent,ancestor,ancestor-or-self,following-sibling,preceding-sibling,following,preceding';
const POSITIONS =
  '1,2,last(),last()-1,last()-2=position(),position() mod 2=0,position()<3,position()>1,2>=position(),position()=last(),position()=1 or position()=3,1.5';
const MARGINS =
  'position()>1,2<position(),position()>=2.5,position()!=1,position()!=2,position()<last(),position()!=last(),last()-1>=position(),position()<last()-0.5,position()>1 and position()<last()';
const SIDEWAYS = 'following-sibling,preceding-sibling,following,preceding';
const comparison = oneOf('=,!=,<,<=,>,>=');

const { path, condition } = fc.letrec((tie) => ({
  step: spelt`${oneOf(AXES)}::${oneOf('a,a,b,*,p:*,node(),text(),comment()')}${tie('predicate')}${tie('predicate')}`,
  predicate: fc.oneof(
    { maxDepth: 2 },
    { weight: 3, arbitrary: fc.constant('') },
    spelt`[${oneOf(POSITIONS)}]`,
    spelt`[${oneOf(MARGINS)}]`,
    spelt`[${tie('condition')}]`,
  ),
  path: fc.oneof(tie('step'), spelt`${tie('step')}${oneOf('/,/,//,/../')}${tie('step')}`),
  values: fc.oneof(oneOf('@n,.,//@n,//@k,../*/@n,1,"1","x",true(),position()'), spelt`${tie('path')}/@${oneOf('n,*')}`),
  condition: fc.oneof(
    oneOf('@n,@k="x"'),
    tie('path'),
    spelt`not(${tie('path')} | @k)`,
    spelt`count(${tie('path')}) > ${fc.nat(3)}`,
    spelt`contains(${tie('path')}, "1")`,
    spelt`${tie('values')} ${comparison} ${tie('values')}`,
  ),
}));
const start = oneOf('/r/,//a/,//*/,//text()/,(//b)[1]/');
const nodes = fc.oneof(
  spelt`${start}${path}`,
  spelt`//*[${condition}]`,
  spelt`${start}${oneOf(AXES)}::${oneOf('a,*,node()')}[${oneOf(MARGINS)}]`,
  spelt`//*[${oneOf('@n,.,@*,"1",@n+1,number(@k),@u+9,//@k')} = ${oneOf(SIDEWAYS)}::${oneOf('a,*,*[@k]')}${oneOf(',/@n,/@k,/@u,//@n,/../@n')}]`,
  spelt`(${start}${path} | //b/@n)[${oneOf(POSITIONS)}]`,
  // libxml2 leaves the inside of an attribute's element out of `following`, against the standard.
  spelt`//@n/${oneOf(AXES.replace(',following,', ','))}::${oneOf('*,node(),n')}`,
);

describe('generated XPath', () => {
  it('selects what libxml2 does, in the same order', () => {
    const cases = fc.sample(fc.tuple(documents, fc.array(nodes, { minLength: 8, maxLength: 8 })), {
      seed: SEED,
      numRuns: RUNS,
    });
    const expected = inPython('lxml_nodes.py', cases);
    let selected = 0;
    for (const [index, [xml, expressions]] of cases.entries()) {
      const document = parseXml(xml);
      for (const [place, expression] of expressions.entries()) {
        const all = document.find(expression);
        // lxml cannot return the document itself.
        const found = all.filter((node) => node !== document);
        const labels = found.map((node) =>
          node.kind === 'element' ? `<${node.attr('u')}` : node.evaluate('string()'),
        );
        assert.deepEqual(labels, expected[index][place], `${expression} in ${xml}`);
        assert.equal(document.findFirst(expression), all[0], `the first of ${expression} in ${xml}`);
        selected += found.length > 0;
      }
    }
    assert.ok(selected > 2 * RUNS, `${selected} selected something`);
  });
});
