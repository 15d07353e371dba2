<?xml version="1.0" encoding="UTF-8"?>
<!-- A button's tag is an action of peajes.addin.actions or, for PeajesOnGoTo, a sheet. -->
<customUI xmlns="http://schemas.microsoft.com/office/2009/07/customui">
  <ribbon>
    <tabs>
      <tab id="peajesTab" label="Peajes">
        <group id="peajesLibro" label="Libro">
          <button id="peajesNuevo" label="Nuevo libro" imageMso="FileNew" size="large" onAction="PeajesOnNew" tag="nuevo"
                  supertip="Crea un libro en blanco, con sus hojas de datos y su ayuda."/>
          <menu id="peajesEjemplo" label="Ejemplo" imageMso="FileOpen"
                supertip="Crea un libro con datos sintéticos, listo para ejecutar.">
            <button id="peajesTriangulo" label="Tres nudos" imageMso="FileOpen" onAction="PeajesOnNew" tag="ejemplo_triangulo"
                    supertip="Un caso que se comprueba a mano."/>
            <button id="peajesIsla" label="Un sistema insular" imageMso="FileOpen" onAction="PeajesOnNew" tag="ejemplo_isla"
                    supertip="Un año de peajes por agente y por mes."/>
            <button id="peajesTresPaises" label="Tres países" imageMso="FileOpen" onAction="PeajesOnNew" tag="ejemplo_tres_paises"
                    supertip="Transacciones entre zonas con reglas distintas."/>
            <button id="peajesEjemploLiquidacion" label="Una liquidación mensual" imageMso="FileOpen" onAction="PeajesOnNew" tag="ejemplo_liquidacion"
                    supertip="Un libro con sus archivos de medidas: dos meses y una corrección."/>
            <button id="peajesEjemploIdea" label="Estudio IDEA" imageMso="FileOpen" onAction="PeajesOnNew" tag="ejemplo_idea"
                    supertip="Un libro con los datos del estudio IDEA."/>
            <button id="peajesEjemploMacsted" label="Estudio MACSTED" imageMso="FileOpen" onAction="PeajesOnNew" tag="ejemplo_macsted"
                    supertip="Un libro con los datos del estudio MACSTED."/>
            <button id="peajesEjemploMacstedTesis" label="MACSTED, el caso publicado" imageMso="FileOpen" onAction="PeajesOnNew" tag="ejemplo_macsted_tesis"
                    supertip="El caso de dos usuarios de la tesis que propuso el método."/>
            <button id="peajesEjemploHrv" label="Estudio HRV" imageMso="FileOpen" onAction="PeajesOnNew" tag="ejemplo_hrv"
                    supertip="Un libro con los datos del estudio HRV."/>
            <button id="peajesEjemploTust" label="Estudio TUST" imageMso="FileOpen" onAction="PeajesOnNew" tag="ejemplo_tust"
                    supertip="Cinco nudos con que se sigue a mano la tarifa de Brasil."/>
            <button id="peajesEjemploSenda" label="Una senda tarifaria" imageMso="FileOpen" onAction="PeajesOnNew" tag="ejemplo_senda"
                    supertip="Dos consumidores con que se sigue a mano un tope de subida."/>
          </menu>
          <splitButton id="peajesImportacion">
            <button id="peajesImportar" label="Importar" imageMso="ImportTextFile" onAction="PeajesOnImport" tag="importar"
                    supertip="Convierte el caso de otro programa en un libro nuevo. Varios archivos pasan a ser los escenarios de una misma red."/>
            <menu id="peajesOtrasImportaciones">
              <button id="peajesImportarResuelto" label="Importar caso resuelto" imageMso="ImportTextFile" onAction="PeajesOnImport" tag="importar_resuelto"
                      supertip="Toma los flujos y las pérdidas de la solución que trae el archivo, sin despachar."/>
              <button id="peajesActualizar" label="Actualizar importación" imageMso="Refresh" onAction="PeajesOnUpdate" tag="actualizar"
                      supertip="Lleva a una copia de este libro lo que cambia en los archivos nuevos del operador, y conserva lo que usted escribió."/>
            </menu>
          </splitButton>
          <button id="peajesReducir" label="Reducir" imageMso="Filter" onAction="PeajesOnReduce" tag="reducir"
                  supertip="Promedia las horas medidas en escenarios típicos, en un libro nuevo."/>
        </group>
        <group id="peajesEstudiar" label="Estudiar un año">
          <button id="peajesIrNudos" label="Nudos" imageMso="TableInsertExcel" onAction="PeajesOnGoTo" tag="Nudos"
                  supertip="Va a los nudos y su demanda."/>
          <button id="peajesIrGrupos" label="Grupos" imageMso="TableInsertExcel" onAction="PeajesOnGoTo" tag="Grupos"
                  supertip="Va a los grupos de generación."/>
          <button id="peajesIrTramos" label="Tramos" imageMso="TableInsertExcel" onAction="PeajesOnGoTo" tag="Tramos"
                  supertip="Va a las líneas y los transformadores."/>
          <button id="peajesIrParametros" label="Parámetros" imageMso="TableInsertExcel" onAction="PeajesOnGoTo" tag="Parametros"
                  supertip="Va a las reglas del cálculo."/>
          <button id="peajesIrEscenarios" label="Escenarios" imageMso="TableInsertExcel" onAction="PeajesOnGoTo" tag="Escenarios"
                  supertip="Va a los escenarios y sus horas."/>
          <menu id="peajesOtrasHojas" label="Otras hojas" imageMso="TableInsertExcel"
                supertip="Muestra una hoja de datos opcional, o la añade con sus encabezados.">
            <button id="peajesIrEscenariosOpcional" label="Escenarios" imageMso="TableInsertExcel" onAction="PeajesOnGoTo" tag="Escenarios"
                    supertip="Va a los escenarios y sus horas."/>
            <button id="peajesIrCargas" label="Cargas" imageMso="TableInsertExcel" onAction="PeajesOnGoTo" tag="Cargas"
                    supertip="Varios consumidores en un mismo nudo."/>
            <button id="peajesIrDemandas" label="Demandas" imageMso="TableInsertExcel" onAction="PeajesOnGoTo" tag="Demandas"
                    supertip="La demanda por escenario."/>
            <button id="peajesIrDisponibilidad" label="Disponibilidad" imageMso="TableInsertExcel" onAction="PeajesOnGoTo" tag="Disponibilidad"
                    supertip="La potencia disponible por escenario."/>
            <button id="peajesIrCostes" label="Costes" imageMso="TableInsertExcel" onAction="PeajesOnGoTo" tag="Costes"
                    supertip="El coste variable por escenario."/>
            <button id="peajesIrGeneraciones" label="Generaciones" imageMso="TableInsertExcel" onAction="PeajesOnGoTo" tag="Generaciones"
                    supertip="La generación medida."/>
            <button id="peajesIrFlujos" label="Flujos" imageMso="TableInsertExcel" onAction="PeajesOnGoTo" tag="Flujos"
                    supertip="Los flujos de otro programa."/>
            <button id="peajesIrFeriados" label="Feriados" imageMso="TableInsertExcel" onAction="PeajesOnGoTo" tag="Feriados"
                    supertip="Los días que cuentan como domingos."/>
            <button id="peajesIrBloques" label="Bloques" imageMso="TableInsertExcel" onAction="PeajesOnGoTo" tag="Bloques"
                    supertip="Los bloques horarios."/>
            <button id="peajesIrTemporadas" label="Temporadas" imageMso="TableInsertExcel" onAction="PeajesOnGoTo" tag="Temporadas"
                    supertip="Los grupos de meses."/>
            <button id="peajesIrSubestaciones" label="Subestaciones" imageMso="TableInsertExcel" onAction="PeajesOnGoTo" tag="Subestaciones"
                    supertip="Los costes de las subestaciones."/>
            <button id="peajesIrZonas" label="Zonas" imageMso="TableInsertExcel" onAction="PeajesOnGoTo" tag="Zonas"
                    supertip="Las reglas de cada zona."/>
            <button id="peajesIrCostesunitarios" label="Costes unitarios" imageMso="TableInsertExcel" onAction="PeajesOnGoTo" tag="Costes_unitarios"
                    supertip="El coste por km y por MVA de cada nivel de tensión."/>
            <button id="peajesIrCapacidadtramos" label="Capacidad de los tramos" imageMso="TableInsertExcel" onAction="PeajesOnGoTo" tag="Capacidad_tramos"
                    supertip="Los límites y las salidas de servicio por escenario."/>
            <button id="peajesIrCortesred" label="Cortes de la red" imageMso="TableInsertExcel" onAction="PeajesOnGoTo" tag="Cortes_red"
                    supertip="Los límites al flujo conjunto de varios tramos."/>
            <button id="peajesIrCopropietarios" label="Copropietarios" imageMso="TableInsertExcel" onAction="PeajesOnGoTo" tag="Copropietarios"
                    supertip="La parte de cada propietario en un tramo compartido."/>
            <button id="peajesIrPreciosnudo" label="Precios de nudo" imageMso="TableInsertExcel" onAction="PeajesOnGoTo" tag="Precios_nudo"
                    supertip="Los precios con que se liquidó la energía."/>
            <button id="peajesIrIngresostarifarios" label="Ingresos tarifarios" imageMso="TableInsertExcel" onAction="PeajesOnGoTo" tag="Ingresos_tarifarios"
                    supertip="El ingreso tarifario liquidado en cada periodo."/>
            <button id="peajesIrTransacciones" label="Transacciones" imageMso="TableInsertExcel" onAction="PeajesOnGoTo" tag="Transacciones"
                    supertip="Los contratos entre dos nudos."/>
            <button id="peajesIrDerechostransporte" label="Derechos de transporte" imageMso="TableInsertExcel" onAction="PeajesOnGoTo" tag="Derechos_transporte"
                    supertip="Los derechos financieros entre dos nudos."/>
            <button id="peajesIrMedidoresOpcional" label="Medidores" imageMso="TableInsertExcel" onAction="PeajesOnGoTo" tag="Medidores"
                    supertip="De quién es cada medidor."/>
            <button id="peajesIrMedidasOpcional" label="Medidas" imageMso="TableInsertExcel" onAction="PeajesOnGoTo" tag="Medidas"
                    supertip="Las lecturas, si no vienen en archivos."/>
            <button id="peajesIrAnios" label="Años de la senda" imageMso="TableInsertExcel" onAction="PeajesOnGoTo" tag="Años"
                    supertip="El crecimiento y la indexación de cada año."/>
            <button id="peajesIrIDEA" label="Datos de IDEA" imageMso="TableInsertExcel" onAction="PeajesOnGoTo" tag="IDEA"
                    supertip="Los datos del estudio IDEA."/>
            <button id="peajesIrMACSTED" label="Datos de MACSTED" imageMso="TableInsertExcel" onAction="PeajesOnGoTo" tag="MACSTED"
                    supertip="Los datos del estudio MACSTED."/>
            <button id="peajesIrMACSTEDUsuarios" label="Usuarios de MACSTED" imageMso="TableInsertExcel" onAction="PeajesOnGoTo" tag="MACSTED_Usuarios"
                    supertip="Los datos de cada usuario del estudio MACSTED."/>
            <button id="peajesIrConductores" label="Conductores" imageMso="TableInsertExcel" onAction="PeajesOnGoTo" tag="Conductores"
                    supertip="Los conductores entre los que elige MACSTED."/>
            <button id="peajesIrHRV" label="Datos de HRV" imageMso="TableInsertExcel" onAction="PeajesOnGoTo" tag="HRV"
                    supertip="Los datos del estudio HRV."/>
            <button id="peajesIrHRVDemanda" label="Demanda de HRV" imageMso="TableInsertExcel" onAction="PeajesOnGoTo" tag="HRV_Demanda"
                    supertip="La demanda del estudio HRV."/>
          </menu>
          <button id="peajesEjecutar" label="Ejecutar todo" imageMso="MacroPlay" size="large" onAction="PeajesOnCalculate" tag="todo"
                  supertip="Calcula el flujo de cargas, las participaciones y los peajes, con los cambios sin guardar."/>
          <button id="peajesValidar" label="Validar" imageMso="DataValidation" onAction="PeajesOnCalculate" tag="validar"
                  supertip="Revisa los datos y lista en Resp_Avisos lo que encuentra. No cambia los resultados."/>
          <menu id="peajesPasos" label="Por pasos" imageMso="CalculateSheet"
                supertip="Calcula solo hasta los flujos, las participaciones o los peajes.">
            <button id="peajesDespacho" label="Flujo de cargas" imageMso="CalculateSheet" onAction="PeajesOnCalculate" tag="despacho"
                    supertip="Calcula solo el despacho, los flujos y los precios de nudo."/>
            <button id="peajesParticipaciones" label="Participaciones" imageMso="TracePrecedents" onAction="PeajesOnCalculate" tag="participaciones"
                    supertip="Calcula los flujos y quién usa cada tramo, sin los peajes."/>
            <button id="peajesPeajes" label="Peajes" imageMso="AccountingFormat" onAction="PeajesOnCalculate" tag="peajes"
                    supertip="Calcula todo y muestra el cargo de cada agente."/>
          </menu>
          <menu id="peajesEstudios" label="Estudios" imageMso="ChartTypeXYScatterInsertGallery"
                supertip="Aplica uno de los métodos publicados que tienen sus propios datos y resultados.">
            <button id="peajesIdea" label="IDEA" imageMso="ChartTypeXYScatterInsertGallery" onAction="PeajesOnCalculate" tag="idea"
                    supertip="Descuenta el peaje de los grupos eficientes. Lee la hoja IDEA."/>
            <button id="peajesMacsted" label="MACSTED" imageMso="ChartTypeLineInsertGallery" onAction="PeajesOnCalculate" tag="macsted"
                    supertip="Dimensiona cada tramo y compara su peaje con el de la NCC 9. Lee la hoja MACSTED."/>
            <button id="peajesHrv" label="HRV" imageMso="ChartTypeAreaInsertGallery" onAction="PeajesOnCalculate" tag="hrv"
                    supertip="Simula la ampliación de la red bajo un tope de precios. Lee la hoja HRV."/>
            <button id="peajesTust" label="TUST" imageMso="ChartTypeBarInsertGallery" onAction="PeajesOnCalculate" tag="tust"
                    supertip="Calcula las tarifas nodales de Brasil con su regla oficial. Lee Nudos, Grupos y Tramos."/>
          </menu>
          <button id="peajesIrRespResumen" label="Resumen" imageMso="FilePrintPreview" onAction="PeajesOnGoTo" tag="Resp_Resumen"
                  supertip="Va a los totales, la conciliación y los avisos."/>
          <button id="peajesIrRespAvisos" label="Avisos" imageMso="ErrorChecking" onAction="PeajesOnGoTo" tag="Resp_Avisos"
                  supertip="Va a los avisos, con enlaces a sus celdas."/>
          <menu id="peajesTablas" label="Tablas" imageMso="TableInsertExcel"
                supertip="Va a una tabla de resultados.">
            <button id="peajesIrRespComparacion" label="Comparación de métodos" imageMso="TableInsertExcel" onAction="PeajesOnGoTo" tag="Resp_Comparacion"
                    supertip="Lo que paga cada agente con cada método."/>
            <button id="peajesIrRespPeajes" label="Peajes" imageMso="TableInsertExcel" onAction="PeajesOnGoTo" tag="Resp_Peajes"
                    supertip="El cargo por agente, periodo y método."/>
            <button id="peajesIrRespPeajesTramos" label="Peajes por tramo" imageMso="TableInsertExcel" onAction="PeajesOnGoTo" tag="Resp_Peajes_Tramos"
                    supertip="De qué tramos se compone cada peaje."/>
            <button id="peajesIrRespAtipicos" label="Atípicos" imageMso="TableInsertExcel" onAction="PeajesOnGoTo" tag="Resp_Atipicos"
                    supertip="Quién paga mucho más por MWh que los demás."/>
            <button id="peajesIrRespTarifas" label="Tarifas" imageMso="TableInsertExcel" onAction="PeajesOnGoTo" tag="Resp_Tarifas"
                    supertip="La tarifa de cada nudo, por MWh y por kW-mes."/>
            <button id="peajesIrRespPagos" label="Pagos" imageMso="TableInsertExcel" onAction="PeajesOnGoTo" tag="Resp_Pagos"
                    supertip="Lo que cada agente paga a cada propietario."/>
            <button id="peajesIrRespSuministro" label="Suministro" imageMso="TableInsertExcel" onAction="PeajesOnGoTo" tag="Resp_Suministro"
                    supertip="De qué agente viene la energía de cada consumidor."/>
            <button id="peajesIrRespPropietarios" label="Propietarios" imageMso="TableInsertExcel" onAction="PeajesOnGoTo" tag="Resp_Propietarios"
                    supertip="La remuneración de cada propietario."/>
            <button id="peajesIrRespAnualidades" label="Anualidades" imageMso="TableInsertExcel" onAction="PeajesOnGoTo" tag="Resp_Anualidades"
                    supertip="La anualidad de cada tramo y cómo se cubre."/>
            <button id="peajesIrRespGeneradores" label="Participación de los generadores" imageMso="TableInsertExcel" onAction="PeajesOnGoTo" tag="Resp_Generadores"
                    supertip="Su parte en el flujo de cada tramo."/>
            <button id="peajesIrRespCargas" label="Participación de las cargas" imageMso="TableInsertExcel" onAction="PeajesOnGoTo" tag="Resp_Cargas"
                    supertip="Su parte en el flujo de cada tramo."/>
            <button id="peajesIrRespFlujos" label="Flujos" imageMso="TableInsertExcel" onAction="PeajesOnGoTo" tag="Resp_Flujos"
                    supertip="El flujo y el uso de cada tramo."/>
            <button id="peajesIrRespDespacho" label="Despacho" imageMso="TableInsertExcel" onAction="PeajesOnGoTo" tag="Resp_Despacho"
                    supertip="La generación de cada grupo."/>
            <button id="peajesIrRespNudos" label="Nudos" imageMso="TableInsertExcel" onAction="PeajesOnGoTo" tag="Resp_Nudos"
                    supertip="El balance y el precio de cada nudo."/>
            <button id="peajesIrRespEscenarios" label="Escenarios" imageMso="TableInsertExcel" onAction="PeajesOnGoTo" tag="Resp_Escenarios"
                    supertip="El coste y el ingreso tarifario de cada escenario."/>
            <button id="peajesIrRespZonas" label="Pagos entre zonas" imageMso="TableInsertExcel" onAction="PeajesOnGoTo" tag="Resp_Zonas"
                    supertip="Lo que cada zona paga por los tramos de las demás."/>
            <button id="peajesIrRespPerdidas" label="Pérdidas" imageMso="TableInsertExcel" onAction="PeajesOnGoTo" tag="Resp_Perdidas"
                    supertip="Las pérdidas de cada agente."/>
            <button id="peajesIrRespOperador" label="Coste del operador" imageMso="TableInsertExcel" onAction="PeajesOnGoTo" tag="Resp_Operador"
                    supertip="Lo que cada agente paga al operador del sistema."/>
            <button id="peajesIrRespTransacciones" label="Precios de las transacciones" imageMso="TableInsertExcel" onAction="PeajesOnGoTo" tag="Resp_Transacciones"
                    supertip="Lo que paga cada transacción con cada regla."/>
            <button id="peajesIrRespPancaking" label="Pancaking" imageMso="TableInsertExcel" onAction="PeajesOnGoTo" tag="Resp_Pancaking"
                    supertip="Lo que cada transacción paga en cada zona que cruza."/>
            <button id="peajesIrRespTransaccionesNudos" label="Transacciones por nudo" imageMso="TableInsertExcel" onAction="PeajesOnGoTo" tag="Resp_Transacciones_Nudos"
                    supertip="Lo que cada transacción paga en cada nudo por el que entra o sale."/>
            <button id="peajesIrRespDerechos" label="Pagos a los derechos" imageMso="TableInsertExcel" onAction="PeajesOnGoTo" tag="Resp_Derechos"
                    supertip="Lo que cobra cada derecho de transporte."/>
            <button id="peajesIrRespDerechosCobertura" label="Cobertura de los derechos" imageMso="TableInsertExcel" onAction="PeajesOnGoTo" tag="Resp_Derechos_Cobertura"
                    supertip="Si el ingreso tarifario de cada periodo cubre los derechos."/>
            <button id="peajesIrRespDerechosRed" label="Derechos en la red" imageMso="TableInsertExcel" onAction="PeajesOnGoTo" tag="Resp_Derechos_Red"
                    supertip="Si los derechos caben juntos en la red."/>
            <button id="peajesIrRespPreciosExtendidos" label="Precios extendidos" imageMso="TableInsertExcel" onAction="PeajesOnGoTo" tag="Resp_Precios_Extendidos"
                    supertip="Los precios de la red adaptada, junto a los reales."/>
            <button id="peajesIrRespJuegos" label="Juegos cooperativos" imageMso="TableInsertExcel" onAction="PeajesOnGoTo" tag="Resp_Juegos"
                    supertip="Lo que cada agente costaría por separado, con shapley y nucleolo."/>
            <button id="peajesIrRespIDEA" label="Resultados de IDEA" imageMso="TableInsertExcel" onAction="PeajesOnGoTo" tag="Resp_IDEA_Resumen"
                    supertip="El resumen del estudio IDEA."/>
            <button id="peajesIrRespMACSTED" label="Resultados de MACSTED" imageMso="TableInsertExcel" onAction="PeajesOnGoTo" tag="Resp_MACSTED_Resumen"
                    supertip="El resumen del estudio MACSTED."/>
            <button id="peajesIrRespHRV" label="Resultados de HRV" imageMso="TableInsertExcel" onAction="PeajesOnGoTo" tag="Resp_HRV_Resumen"
                    supertip="El resumen del estudio HRV."/>
            <button id="peajesIrRespTUST" label="Resultados de TUST" imageMso="TableInsertExcel" onAction="PeajesOnGoTo" tag="Resp_TUST_Resumen"
                    supertip="El resumen del estudio TUST."/>
            <button id="peajesIrRespSenda" label="Resultados de la senda" imageMso="TableInsertExcel" onAction="PeajesOnGoTo" tag="Resp_Senda_Resumen"
                    supertip="El resumen de la senda tarifaria."/>
          </menu>
        </group>
        <group id="peajesLiquidacion" label="Liquidar un mes">
          <button id="peajesLiquidar" label="Liquidar mes" imageMso="AccountingFormat" size="large" onAction="PeajesOnSettle" tag="liquidar"
                  supertip="Emite las facturas de un mes o, si ya está liquidado, las notas que las corrigen."/>
          <button id="peajesSimular" label="Simular" imageMso="CalculateSheet" onAction="PeajesOnSettle" tag="simular"
                  supertip="Muestra lo que se emitiría, sin emitir nada."/>
          <button id="peajesEstadosMes" label="Estados del mes" imageMso="FileSaveAs" onAction="PeajesOnMonthStatements" tag="estados_mes"
                  supertip="Escribe en una carpeta el estado de cuenta de cada agente en un mes ya liquidado."/>
          <menu id="peajesHojasLiquidacion" label="Hojas" imageMso="TableInsertExcel"
                supertip="Va a las hojas de la liquidación.">
            <button id="peajesIrMedidores" label="Medidores" imageMso="TableInsertExcel" onAction="PeajesOnGoTo" tag="Medidores"
                    supertip="De quién es cada medidor."/>
            <button id="peajesIrMedidas" label="Medidas" imageMso="TableInsertExcel" onAction="PeajesOnGoTo" tag="Medidas"
                    supertip="Las lecturas, si no vienen en archivos."/>
            <button id="peajesIrRespLiquidacion" label="Liquidación del mes" imageMso="TableInsertExcel" onAction="PeajesOnGoTo" tag="Resp_Liquidacion"
                    supertip="Lo que cada agente debe a cada propietario, y qué cambió."/>
            <button id="peajesIrRespFacturas" label="Facturas" imageMso="TableInsertExcel" onAction="PeajesOnGoTo" tag="Resp_Facturas"
                    supertip="Las facturas y las notas del año tarifario."/>
            <button id="peajesIrRespAcumulado" label="Acumulado" imageMso="TableInsertExcel" onAction="PeajesOnGoTo" tag="Resp_Acumulado"
                    supertip="Lo que queda facturado, con sus notas."/>
            <button id="peajesIrRespMedidas" label="Lecturas y huecos" imageMso="TableInsertExcel" onAction="PeajesOnGoTo" tag="Resp_Medidas"
                    supertip="Las lecturas, los huecos y la energía de cada medidor."/>
          </menu>
        </group>
        <group id="peajesRevision" label="Revisar la tarifa">
          <button id="peajesCotizar" label="Cotizar" imageMso="AccountingFormat" onAction="PeajesOnQuote" tag="cotizar"
                  supertip="Calcula lo que pagaría una central o un consumidor nuevos en cada nudo, en un libro aparte."/>
          <button id="peajesBarrido" label="Barrido" imageMso="ChartTypeLineInsertGallery" onAction="PeajesOnSweep" tag="barrido"
                  supertip="Calcula los peajes con cada valor de un parámetro, en un libro aparte."/>
          <button id="peajesSenda" label="Senda" imageMso="ChartTypeAreaInsertGallery" onAction="PeajesOnCalculate" tag="senda"
                  supertip="Calcula los peajes de varios años, con un tope a su subida. Lee la hoja Años."/>
          <button id="peajesComparar" label="Comparar métodos" imageMso="ChartTypeColumnInsertGallery" onAction="PeajesOnCalculate" tag="comparar"
                  supertip="Calcula todo con cada método para el que hay datos, y los muestra lado a lado."/>
          <button id="peajesCasos" label="Comparar casos" imageMso="ViewSideBySide" onAction="PeajesOnCompare" tag="casos"
                  supertip="Compara los peajes de este libro con los de otro, y lista los datos que difieren."/>
          <button id="peajesInforme" label="Informe" imageMso="FilePrintPreview" onAction="PeajesOnReport" tag="informe"
                  supertip="Escribe el informe tarifario en un documento de Word, listo para firmar."/>
        </group>
        <group id="peajesExplicar" label="Explicar un peaje">
          <button id="peajesIrConsulta" label="Consulta" imageMso="Filter" size="large" onAction="PeajesOnGoTo" tag="Consulta"
                  supertip="Va a la hoja en que usted elige un agente o un tramo y ve sus cifras."/>
          <button id="peajesMapa" label="Mapa" imageMso="WebPagePreview" size="large" onAction="PeajesOnMap" tag="mapa"
                  supertip="Dibuja la red, sus flujos y quién usa cada tramo, en una página que se abre sin conexión."/>
          <button id="peajesEstado" label="Estado de cuenta" imageMso="FilePrintPreview" onAction="PeajesOnStatement" tag="estado"
                  supertip="Escribe el estado de cuenta de un agente, listo para enviar. Seleccione antes una celda con su nombre."/>
          <button id="peajesEstados" label="Estados de todos" imageMso="FileSaveAs" onAction="PeajesOnStatements" tag="estados"
                  supertip="Escribe una carpeta con el estado de cuenta de cada agente."/>
          <button id="peajesCongelar" label="Copia para enviar" imageMso="FileSaveAs" onAction="PeajesOnFreeze" tag="congelar"
                  supertip="Guarda una copia de este libro para quien no tiene el complemento, con valores en lugar de las fórmulas de peajes."/>
        </group>
        <group id="peajesSoporte" label="Ayuda">
          <button id="peajesAyuda" label="Ayuda" imageMso="Help" onAction="PeajesOnHelp"
                  supertip="Los primeros pasos, las fórmulas y el significado de cada columna."/>
          <button id="peajesDiagnostico" label="Diagnóstico" imageMso="Info" onAction="PeajesOnDiagnose" tag="diagnostico"
                  supertip="Comprueba la instalación y dice cómo reparar lo que falle."/>
          <button id="peajesAutoprueba" label="Autoprueba" imageMso="AcceptInvitation" onAction="PeajesOnDiagnose" tag="autoprueba"
                  supertip="Prueba los botones y las fórmulas en un libro aparte, y deja un informe que puede enviarnos. No toca sus libros."/>
        </group>
      </tab>
    </tabs>
  </ribbon>
</customUI>
