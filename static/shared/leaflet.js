import "../leaflet/leaflet.js";

export const L = window.L;

/** Leaflet wants latitude first; Sweepplan's points, like GeoJSON's, have longitude first. */
export const latLng = ([lon, lat]) => L.latLng(lat, lon);

export const lonLat = ({ lng, lat }) => [Number(lng.toFixed(7)), Number(lat.toFixed(7))];
