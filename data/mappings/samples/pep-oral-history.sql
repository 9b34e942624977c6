-- Sample data, written for demonstration. The speakers are placeholders.
CREATE TABLE interview (
  reference TEXT PRIMARY KEY, surname TEXT, forename TEXT, interviewer TEXT, pages INTEGER,
  recorded_from TEXT, medium TEXT, url TEXT, language TEXT, additional_material TEXT,
  user_group TEXT, closed_until TEXT
);
CREATE TABLE interview_subject (reference TEXT, level1 TEXT, level2 TEXT, level3 TEXT);
INSERT INTO interview VALUES
  ('INT-001', 'Sample speaker', 'A', 'Sample interviewer', 42, '03/04/1998', 'transcript',
   'https://example.org/interviews/1.pdf', 'French', 'Curriculum vitæ; Photographs', 'free', NULL),
  ('INT-002', 'Sample speaker', 'B', 'Sample interviewer', NULL, '17/11/1998', 'recording',
   'https://example.org/interviews/2.mp3', 'ita', NULL, 'Researchers', NULL),
  ('INT-003', 'Sample speaker', 'C', 'Sample interviewer', 18, '09/02/1999', 'transcript',
   'https://example.org/interviews/3.pdf', 'en', NULL, 'Researchers', '01/01/2099');
INSERT INTO interview_subject VALUES
  ('INT-001', 'European Union', 'European construction', 'enlargement of the Union'),
  ('INT-001', 'Energy', 'coal and mining industries', 'coal industry'),
  ('INT-002', 'Agriculture, forestry and fisheries', 'agricultural policy', NULL);
