export type { OpenApiDocument } from './document-types.js';
export { openApi, type ApiInfo } from './document.js';
export { referencePage } from './page/page.js';
