export default {
  "record.start": { en: "Record my route", es: "Grabar recorrido" },
  "record.stop": { en: "Stop recording", es: "Dejar de grabar" },
  "record.agree": { en: "Start recording", es: "Empezar a grabar" },
  "record.help": {
    en: "This phone will record where it is until {ends}, or until you stop it. Only planners and admins can see that, and it is deleted after {days} days. Which kerbs were swept is kept.",
    es: "Este teléfono grabará dónde está hasta las {ends}, o hasta que usted lo detenga. Solo lo ven planificadores y administradores, y se borra a los {days} días. Se conserva qué cordones se barrieron.",
  },
  "record.keep_open": {
    en: "Keep this page on the screen: a phone records nothing while it is locked. No signal is needed.",
    es: "Deje esta página en pantalla: el teléfono no graba mientras está bloqueado. No hace falta señal.",
  },
  "record.not_now": {
    en: "Recording works only during your shift, from {starts} to {ends}.",
    es: "Solo se puede grabar durante su turno, de {starts} a {ends}.",
  },
  "record.ended": { en: "Your shift is over, so recording has stopped.", es: "Su turno terminó, así que se detuvo la grabación." },
  "record.denied": {
    en: "The phone will not give its position. Allow location for this page, then try again.",
    es: "El teléfono no da su posición. Permita la ubicación para esta página y vuelva a intentarlo.",
  },
  "load.log": { en: "Log a load", es: "Registrar carga" },
  "load.help": { en: "Log each load that you tip. Give its volume or weight if you know it.", es: "Registre cada carga que vacíe. Indique su volumen o su peso si los conoce." },
  "load.m3": { en: "Volume (m³)", es: "Volumen (m³)" },
  "load.m3.us": { en: "Volume (yd³)", es: "Volumen (yd³)" },
  "load.t": { en: "Weight (tonnes)", es: "Peso (toneladas)" },
  "load.t.us": { en: "Weight (US tons)", es: "Peso (toneladas de EE. UU.)" },
  "load.save": { en: "Save", es: "Guardar" },
  "load.saved": { en: "Load saved.", es: "Carga guardada." },
};
