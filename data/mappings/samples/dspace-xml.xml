<?xml version="1.0" encoding="UTF-8"?>
<!-- Sample data, written for demonstration. -->
<dublin_core schema="dc">
  <dcvalue element="title" qualifier="none" language="en_US">Eelgrass beds</dcvalue>
  <dcvalue element="contributor" qualifier="advisor">Sample adviser</dcvalue>
  <dcvalue element="date" qualifier="accessioned">2019-03-04T10:00:00Z</dcvalue>
  <dcvalue element="identifier" qualifier="uri">https://example.org/handle/1/5</dcvalue>
  <dcvalue element="description" qualifier="provenance">Submitted by sample@example.org</dcvalue>
</dublin_core>
