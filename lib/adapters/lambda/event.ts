type ByName<Value> = Readonly<Record<string, Value | undefined>> | null | undefined;

/** An event of API Gateway (payload 1.0 or 2.0), a function URL or a load balancer. */
export interface HttpEvent {
  readonly version?: string | undefined;
  readonly httpMethod?: string | undefined;
  readonly path?: string | undefined;
  readonly rawPath?: string | undefined;
  readonly resource?: string | undefined;
  readonly routeKey?: string | undefined;
  readonly rawQueryString?: string | undefined;
  readonly queryStringParameters?: ByName<string>;
  readonly multiValueQueryStringParameters?: ByName<readonly string[]>;
  readonly pathParameters?: ByName<string>;
  readonly headers?: ByName<string>;
  readonly multiValueHeaders?: ByName<readonly string[]>;
  readonly cookies?: readonly string[] | undefined;
  /** Text, unless middleware has parsed it. */
  readonly body?: unknown;
  readonly isBase64Encoded?: boolean | undefined;
  readonly requestContext?: object | undefined;
}

/** A response that each of these services takes. */
export interface HttpResult {
  statusCode: number;
  headers?: Record<string, string>;
  multiValueHeaders?: Record<string, string[]>;
  /** Under payload 2.0, the lines of `Set-Cookie`. */
  cookies?: string[];
  body: string;
  isBase64Encoded: boolean;
}

export interface EventContext {
  readonly http?: { readonly method?: string };
  readonly elb?: object;
  readonly stage?: string;
  readonly domainName?: string;
}

export const contextOf = (event: HttpEvent): EventContext => event.requestContext ?? {};

/** HTTP APIs decode the path. REST APIs, function URLs and load balancers leave it as it was sent. */
export function hasDecodedPath(event: HttpEvent): boolean {
  return event.version !== undefined && contextOf(event).domainName?.includes('.lambda-url.') !== true;
}

/** A load balancer with multi-value headers reads no others in a response. */
export function withHeaders<Result extends Pick<HttpResult, 'headers' | 'multiValueHeaders'>>(
  result: Result,
  headers: Readonly<Record<string, string>>,
  event: HttpEvent,
): Result {
  if (contextOf(event).elb === undefined || !event.multiValueHeaders)
    return { ...result, headers: { ...result.headers, ...headers } };
  const lists = Object.entries(headers).map(([name, value]): [string, string[]] => [name, [value]]);
  return { ...result, multiValueHeaders: { ...result.multiValueHeaders, ...Object.fromEntries(lists) } };
}
