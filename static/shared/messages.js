export default {
  "shared.cancel": { en: "Cancel", es: "Cancelar" },
  "shared.close": { en: "Close", es: "Cerrar" },
  "shared.language": { en: "Language", es: "Idioma" },
  "shared.loading": { en: "Loading…", es: "Cargando…" },
  "shared.day": { en: "{weekday}, week {week}", es: "{weekday}, semana {week}" },
  "shared.unreachable": {
    en: "The server did not answer. Check your connection and try again.",
    es: "El servidor no respondió. Revise la conexión y vuelva a intentarlo.",
  },
  "shared.failed": {
    en: "The server answered with error {status}. Try again, and tell its operator if it lasts.",
    es: "El servidor respondió con el error {status}. Vuelva a intentarlo y, si continúa, avise a quien lo administra.",
  },
  "shared.map": { en: "Map", es: "Mapa" },
  "shared.zoom_in": { en: "Zoom in", es: "Acercar" },
  "shared.zoom_out": { en: "Zoom out", es: "Alejar" },
  "shared.credit": { en: "© OpenStreetMap contributors", es: "© colaboradores de OpenStreetMap" },
};
