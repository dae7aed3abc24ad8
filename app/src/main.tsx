import { render } from 'preact';
import { findAdapter } from './common/adapter.ts';
import { Shell } from './shell.tsx';
import './styles/base.css';
import './styles/controls.css';
import './styles/scaling.css';
import './styles/solve.css';
import './styles/viewer.css';
import './styles/flow.css';

void findAdapter().then((adapter) => render(<Shell adapter={adapter} />, document.getElementById('app')!));
