<?xml version="1.0" encoding="UTF-8"?>
<!-- Sample data, written for demonstration. -->
<lido:lidoWrap xmlns:lido="http://www.lido-schema.org">
  <lido:lido>
    <lido:lidoRecID lido:type="local">sample-museum/17</lido:lidoRecID>
    <lido:descriptiveMetadata xml:lang="de">
      <lido:objectClassificationWrap><lido:objectWorkTypeWrap><lido:objectWorkType><lido:term>Sextant</lido:term></lido:objectWorkType></lido:objectWorkTypeWrap></lido:objectClassificationWrap>
      <lido:objectIdentificationWrap>
        <lido:titleWrap><lido:titleSet><lido:appellationValue>Sextant mit Kasten</lido:appellationValue></lido:titleSet></lido:titleWrap>
        <lido:objectMeasurementsWrap><lido:objectMeasurementsSet><lido:objectMeasurements><lido:measurementsSet>
          <lido:measurementType>Höhe</lido:measurementType><lido:measurementUnit>cm</lido:measurementUnit><lido:measurementValue>24</lido:measurementValue>
        </lido:measurementsSet></lido:objectMeasurements></lido:objectMeasurementsSet></lido:objectMeasurementsWrap>
      </lido:objectIdentificationWrap>
      <lido:eventWrap><lido:eventSet><lido:event>
        <lido:eventType><lido:term>Herstellung</lido:term></lido:eventType>
        <lido:eventActor><lido:actorInRole><lido:actor><lido:nameActorSet><lido:appellationValue>Sample workshop</lido:appellationValue></lido:nameActorSet></lido:actor></lido:actorInRole></lido:eventActor>
        <lido:eventDate><lido:displayDate>1880</lido:displayDate></lido:eventDate>
      </lido:event></lido:eventSet></lido:eventWrap>
    </lido:descriptiveMetadata>
    <lido:administrativeMetadata xml:lang="de">
      <lido:recordWrap><lido:recordInfoSet><lido:recordInfoLink>https://example.org/objects/17</lido:recordInfoLink></lido:recordInfoSet></lido:recordWrap>
    </lido:administrativeMetadata>
  </lido:lido>
</lido:lidoWrap>
