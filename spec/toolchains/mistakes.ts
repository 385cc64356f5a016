// Each of these must get one short error, at the wrong word.
import { P, permit } from 'stronger-params';

P.string.and(P.gte(1));
P.map({ id: P.id.required });
permit({}, { name: P.string, user: { id: P.id.required } });
P.map({ ids: P.array });
