import { t } from 'pmc-bridge';
import { service } from 'pmc-bridge/service';

const api = service({
  name: 'search',
  authenticate: (request) => request.headers.authorization === 'key' && { id: 1 },
});
const params = { term: 'string', limit: t.optional('int32', 10) } as const;

api.action('Count', { params, returns: 'int64' }, ({ term, limit }, { user }) => term.length + limit + user.id);
api.action('Pair', { returns: t.tuple('string', 'bool') }, async () => ['a', true] as const);
// @ts-expect-error the result has another type
api.action('Wrong', { params, returns: 'bool' }, ({ term }) => term);
// @ts-expect-error no such parameter
api.action('Unknown', { params }, ({ other }) => other);

api.action('Letters', { params, yields: 'string' }, ({ term }) => [...term]);
api.action('Ticks', { yields: 'int32' }, async function* () {
  yield 1;
});
// @ts-expect-error the items have another type
api.action('WrongItems', { yields: 'bool' }, () => ['a']);
api.action('Noted', { params, notes: { term: { description: 'What to find', examples: ['tea'] } } }, () => 1);
// @ts-expect-error the example has another type
api.action('WrongExample', { params, notes: { term: { examples: [1] } } }, () => 1);
