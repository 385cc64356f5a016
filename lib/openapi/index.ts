export type { OpenApiDocument } from './document-types.js';
export type { ApiInfo } from './api-info.js';
export { openApi } from './document.js';
export { referencePage } from './page/page.js';

export { fromOpenApi, type FromOpenApiOptions } from '../imports/from-open-api.js';
