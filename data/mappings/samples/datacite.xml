<?xml version="1.0" encoding="UTF-8"?>
<!-- Sample data, written for demonstration. -->
<resource xmlns="http://datacite.org/schema/kernel-4">
  <identifier identifierType="DOI">10.5555/sample</identifier>
  <creators><creator><creatorName>Sample observatory</creatorName></creator></creators>
  <titles><title>Wave heights</title><title titleType="Subtitle">hourly means</title></titles>
  <publicationYear>2021</publicationYear>
  <dates><date dateType="Collected">1990/1999</date></dates>
  <resourceType resourceTypeGeneral="Dataset"/>
  <relatedIdentifiers><relatedIdentifier relatedIdentifierType="DOI" relationType="IsPartOf">10.5555/all</relatedIdentifier></relatedIdentifiers>
  <geoLocations><geoLocation><geoLocationPoint><pointLongitude>-4.1</pointLongitude><pointLatitude>50.3</pointLatitude></geoLocationPoint></geoLocation></geoLocations>
</resource>
