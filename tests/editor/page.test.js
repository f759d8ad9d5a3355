// The page in Chromium. Its tests share one browser, which takes seconds to start.
import { after } from 'node:test';
import { closeBrowser } from './harness.js';
import './page/material.js';
import './page/model.js';
import './page/keeping.js';
import './page/undoing.js';

after(closeBrowser);
