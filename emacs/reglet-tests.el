;;; reglet-tests.el --- Save buffers and typeset them  -*- lexical-binding: t -*-

;;; Commentary:

;; REGLET=path/to/reglet emacs -Q --batch -L emacs -l reglet-tests -f ert-run-tests-batch-and-exit

;;; Code:

(require 'ert)
(require 'face-remap)
(require 'json)
(require 'org)
(require 'reglet)

(defun reglet-tests--render (format)
  "Save the current buffer, and return the text of the first file in FORMAT.
A warning fails the test."
  (let* ((folder (make-temp-file "reglet" t))
         (saved (expand-file-name "buffer.eld" folder))
         (output (expand-file-name (concat "buffer." format) folder)))
    (unwind-protect
        (progn
          (reglet-save-buffer saved)
          (with-temp-buffer
            (let ((status (call-process (getenv "REGLET") nil t nil "render" saved "-o" output "--strict" "--quiet")))
              (should (equal (list status (buffer-string)) '(0 ""))))
            (insert-file-contents-literally output)
            (buffer-string)))
      (delete-directory folder t))))

(defun reglet-tests--pages ()
  "Return the layout of the current buffer's pages, as a vector."
  (alist-get 'pages (json-read-from-string (decode-coding-string (reglet-tests--render "json") 'utf-8))))

(defun reglet-tests--rows (key)
  "Return KEY of each row on the current buffer's first page."
  (mapcar (lambda (row) (alist-get key row)) (alist-get 'lines (aref (reglet-tests--pages) 0))))

(ert-deftest reglet-properties-overlays-and-spacing ()
  (with-temp-buffer
    (setq line-spacing 2)
    (insert "one" (propertize "\n" 'line-height 30 'keymap (make-keymap) 'marker (point-marker)) "two\nthree\n")
    (overlay-put (make-overlay 8 9) 'line-spacing 7)
    (should (equal (reglet-tests--rows 'height) '(32 26 21)))))

(ert-deftest reglet-text-stays-as-it-is-shown ()
  (with-temp-buffer
    (insert "\"é\\ " (propertize "hidden" 'invisible t) (propertize "long" 'display "short") "\n")
    (put-text-property 12 13 'face 'bold)
    (should (equal (reglet-tests--rows 'text) '("\"é\\ short")))))

(ert-deftest reglet-folded-text-shows-as-an-ellipsis ()
  (with-temp-buffer
    (insert "* one\nhidden *text*\n* two")
    (org-mode)
    (org-overview)
    (should (equal (reglet-tests--rows 'text) '("* one..." "* two")))))

(ert-deftest reglet-remapped-faces-count ()
  (with-temp-buffer
    (insert "one\n" (propertize "two" 'face 'bold) "\n")
    (face-remap-add-relative 'default :height 2.0)
    (face-remap-add-relative 'bold :height 2.0)
    ;; Liberation Mono at 32px and at 64px.
    (should (equal (reglet-tests--rows 'height) '(37 74)))))

(ert-deftest reglet-a-dark-theme-has-its-paper ()
  (load-theme 'wombat t)
  (unwind-protect
      (with-temp-buffer
        (insert "text")
        (let ((page (reglet-tests--render "svg")))
          (should (string-match-p "fill=\"#242424\"" page))
          (should (string-match-p "fill=\"#f6f3e8\"" page))))
    (disable-theme 'wombat)))

(ert-deftest reglet-image-files-are-saved-with-the-buffer ()
  (with-temp-buffer
    (insert (propertize "*" 'display `(image :type svg :file ,(expand-file-name "examples/emacs/_picture.svg"))))
    (should (equal (reglet-tests--rows 'height) '(48)))))

(ert-deftest reglet-source-of-5000-lines-is-paginated-in-its-colors ()
  (with-temp-buffer
    (dotimes (number 2500)
      (insert (format "(defun f%d ()\n  \"Text.\" \"string\") ; remark\n" number)))
    (emacs-lisp-mode)
    ;; A page holds 62 rows of 19px.  Keywords are purple and comments firebrick.
    (should (= (length (reglet-tests--pages)) 81))
    (narrow-to-region 1 90)
    (let ((page (reglet-tests--render "svg")))
      (should (string-match-p "fill=\"#a020f0\"" page))
      (should (string-match-p "fill=\"#b22222\"" page)))))

;;; reglet-tests.el ends here
