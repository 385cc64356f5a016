import { contextOf, type HttpEvent } from './event.js';

const PARAMETER = /\{([\w-]+)\+?\}/g;

/** The gateway's own route, such as `/shops/{id}` or `/{proxy+}`. */
export function resourceOf({ resource, routeKey }: HttpEvent): string | undefined {
  const pattern = resource ?? routeKey?.split(' ')[1];
  return pattern?.startsWith('/') ? pattern : undefined;
}

function withoutStage(path: string, event: HttpEvent): string {
  const stage = `/${contextOf(event).stage ?? ''}`;
  return `${path}/`.startsWith(`${stage}/`) ? path.slice(stage.length) || '/' : path;
}

/** The path that was sent, without the stage that payload 2.0 has before it. */
export function sentPath(event: HttpEvent): string {
  const { rawPath, path = '/' } = event;
  return rawPath === undefined ? path : withoutStage(rawPath, event);
}

const segmentsOf = (path: string): string[] => path.replace(/\/$/, '').split('/').slice(1);

/** The end of the path that the gateway has routed by. A stage or a custom domain's base path may stand before it. */
export function routedPath(event: HttpEvent): string {
  const { rawPath, path = '/', pathParameters, version } = event;
  const resource = resourceOf(event);
  // Only an HTTP API, which names its version, has the stage in the path.
  if (resource === undefined) return version === undefined ? path : withoutStage(rawPath ?? path, event);
  if (!pathParameters && resource.includes('{')) return sentPath(event);
  // The values only tell how many segments there are, since services differ in how they encode them.
  const filled = resource.replace(PARAMETER, (whole, name: string) => pathParameters?.[name] ?? whole);
  const sent = segmentsOf(rawPath ?? path);
  return `/${sent.slice(Math.max(0, sent.length - segmentsOf(filled).length)).join('/')}`;
}
