import { render } from 'preact';
import { findAdapters } from './common/adapter.ts';
import { Shell } from './shell.tsx';
import './styles/base.css';
import './styles/controls.css';
import './styles/scaling.css';
import './styles/solve.css';
import './styles/viewer.css';
import './styles/flow.css';

void findAdapters().then(() => render(<Shell />, document.getElementById('app')!));
