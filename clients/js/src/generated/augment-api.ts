import '../foreign-types.js';
import './types-lookup.js';
import './augment-api-consts.js';
import './augment-api-errors.js';
import './augment-api-events.js';
import './augment-api-query.js';
import './augment-api-tx.js';
