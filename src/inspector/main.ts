import { createApp } from 'vue'
import InspectorApp from './shell/InspectorApp.vue'
import './styles/theme.css'
import './styles/controls.css'

createApp(InspectorApp).mount('#app')
