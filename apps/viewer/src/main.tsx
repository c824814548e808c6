import { createRoot } from 'react-dom/client';
import { App } from './frame/app.js';
import { showOwnRun } from './opening/app-state.js';
import './styles/tokens.css';
import './styles/base.css';
import './styles/controls.css';
import './styles/frame.css';
import './styles/map.css';
import './styles/timeline.css';
import './styles/panel.css';
import './styles/events.css';
import './styles/fares.css';
import './styles/overview.css';
import './styles/tariff.css';
import './styles/decisions.css';

showOwnRun();
createRoot(document.getElementById('root') ?? document.body).render(<App />);
