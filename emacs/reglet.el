;;; reglet.el --- Save a buffer as Reglet reads it  -*- lexical-binding: t -*-

;; Version: 0.1.0
;; Package-Requires: ((emacs "27.1"))
;; Keywords: faces, tools
;; SPDX-License-Identifier: MIT OR Apache-2.0

;;; Commentary:

;; `M-x reglet-save-buffer' writes the current buffer, with its faces, its
;; overlays and the settings that bear on line height, to an .eld file.
;; `reglet render FILE.eld -o FILE.pdf' then typesets it with no display.

;;; Code:

(require 'color)
(require 'seq)

(defconst reglet--properties
  '(face font-lock-face display invisible line-height line-spacing
    priority before-string after-string line-prefix wrap-prefix)
  "The text and overlay properties that Reglet reads, or warns of.")

(defconst reglet--attributes
  '(:family :height :weight :slant :foreground :background
    :underline :overline :strike-through :inverse-video :extend :inherit)
  "The face attributes that Reglet reads.")

(defvar reglet--faces nil
  "The faces met so far, as an alist from each name to its attributes.")

(defun reglet--color (name)
  "Return the color NAME as #rrggbb, or nil if it is no color."
  (let ((values (and (stringp name)
                     (or (tty-color-standard-values (tty-color-canonicalize name))
                         (color-values name)))))
    (and values
         (apply #'format "#%02x%02x%02x" (mapcar (lambda (value) (ash value -8)) values)))))

(defun reglet--attribute-list (attributes)
  "Return those of the face ATTRIBUTES that Reglet reads."
  (mapcan (lambda (name)
            (let ((value (and (plist-member attributes name) (list (plist-get attributes name)))))
              (pcase (cons name value)
                (`(,_) nil)
                (`(,_ ,(or 'unspecified 'reset)) nil)
                (`(:height ,(pred functionp)) nil)
                (`(:inherit ,face) (and face (list name (reglet--face face))))
                (`(,(or :foreground :background) ,color)
                 (and (reglet--color color) (list name (reglet--color color))))
                (`(,_ ,value) (list name value)))))
          reglet--attributes))

(defun reglet--definition (face)
  "Return the attributes of the named FACE.
With no display, return those that it would have on a light one."
  (if (not noninteractive)
      (mapcan (lambda (name) (list name (face-attribute face name))) reglet--attributes)
    (let ((suits (lambda (clause)
                   (or (memq (car clause) '(t default))
                       (seq-every-p (pcase-lambda (`(,key . ,values))
                                      (pcase key
                                        ('background (memq 'light values))
                                        ('class (memq 'color values))
                                        ('type (seq-intersection '(graphic x) values))
                                        (_ t)))
                                    (car clause)))))
          (attributes (lambda (clause) (if (listp (cadr clause)) (cadr clause) (cdr clause))))
          (spec (or (cadr (car (get face 'theme-face)))
                    (face-default-spec face))))
      (append (funcall attributes (seq-find suits (seq-remove (lambda (clause) (eq (car clause) 'default)) spec)))
              (funcall attributes (assq 'default spec))))))

(defun reglet--remapping (face own)
  "Return the faces that the buffer puts in the place of FACE, or nil.
OWN stands where they name FACE itself."
  (let ((faces (cdr (assq face face-remapping-alist))))
    (delq nil (mapcar (lambda (other) (if (eq other face) own (reglet--face other)))
                      (if (or (nlistp faces) (keywordp (car faces))) (list faces) faces)))))

(defun reglet--face (face)
  "Return the face property FACE to save, and note the faces that it names."
  (cond ((stringp face) (reglet--face (intern face)))
        ((and face (symbolp face))
         (when (and (facep face) (not (eq face 'default)) (not (assq face reglet--faces)))
           (push (list face) reglet--faces)
           (let* ((own (reglet--attribute-list (reglet--definition (or (get face 'face-alias) face))))
                  (remapped (reglet--remapping face own)))
             (setcdr (assq face reglet--faces) (if remapped (list :inherit remapped) own))))
         (and (facep face) face))
        ((keywordp (car-safe face)) (reglet--attribute-list face))
        ((proper-list-p face) (delq nil (mapcar #'reglet--face face)))
        (t face)))

(defun reglet--bytes (file)
  "Return the contents of FILE as a unibyte string."
  (with-temp-buffer
    (set-buffer-multibyte nil)
    (insert-file-contents-literally file)
    (buffer-string)))

(defun reglet--display (value)
  "Return the display property VALUE, with the bytes of its image files."
  (cond ((stringp value) (reglet--string value))
        ((eq (car-safe value) 'image)
         (let* ((name (plist-get (cdr value) :file))
                (file (and name (or (image-search-load-path name) name))))
           (if (and file (file-readable-p file))
               (append (list 'image :file nil :data (reglet--bytes file)) (cdr value))
             value)))
        ((and (consp (car-safe value)) (proper-list-p value)) (mapcar #'reglet--display value))
        (t value)))

(defvar reglet--displays nil
  "What each display property became.  One object has to stay one object.")

(defconst reglet--ellipsis "..."
  "What shows in the place of folded text.  It is one object for a whole fold.")

(defun reglet--property-list (get)
  "Return the properties that Reglet reads, as the function GET gives them."
  (let* ((invisible (funcall get 'invisible))
         (hidden (and invisible (invisible-p (if (integer-or-marker-p invisible) t invisible))))
         (folded (not (booleanp hidden))))
    (mapcan (lambda (name)
              (let* ((value (if (and folded (eq name 'display)) reglet--ellipsis (funcall get name)))
                     (saved (and value
                                 (pcase name
                                   ((or 'face 'font-lock-face) (reglet--face value))
                                   ((or 'before-string 'after-string) (and (stringp value) (reglet--string value)))
                                   ((or 'line-prefix 'wrap-prefix) (not (equal value "")))
                                   ('invisible (eq hidden t))
                                   ('display (or (gethash value reglet--displays)
                                                 (puthash value (reglet--display value) reglet--displays)))
                                   (_ value)))))
                (and saved (list name saved))))
            reglet--properties)))

(defun reglet--string (string)
  "Return a copy of STRING with only the properties that Reglet reads."
  (let ((copy (substring-no-properties string))
        (start 0))
    (while (< start (length string))
      (let ((end (or (next-property-change start string) (length string))))
        (set-text-properties
         start end (reglet--property-list (lambda (name) (get-text-property start name string))) copy)
        (setq start end)))
    copy))

(defun reglet--overlays ()
  "Return the overlays of the accessible text that bear on its display."
  (mapcan (lambda (overlay)
            (let ((properties (reglet--property-list (lambda (name) (overlay-get overlay name))))
                  (shift (1- (point-min))))
              (and properties
                   (list (append (list (- (overlay-start overlay) shift) (- (overlay-end overlay) shift))
                                 properties)))))
          (overlays-in (point-min) (point-max))))

(defun reglet--frame ()
  "Return the settings of the selected frame and window."
  (cond (noninteractive nil)
        ((not (display-graphic-p)) (list :terminal t :columns (max 1 (1- (window-body-width)))))
        (t (list :font (list :family (face-attribute 'default :family)
                             :size (let (face-remapping-alist) (aref (font-info (face-font 'default)) 2)))
                 :columns (window-body-width)))))

(defun reglet--default-face ()
  "Return the entry for the default face, which gives the paper its color."
  (let ((own (reglet--definition 'default)))
    (cons 'default (reglet--attribute-list (list :foreground (plist-get own :foreground)
                                                 :background (plist-get own :background))))))

;;;###autoload
(defun reglet-save-buffer (file)
  "Save the current buffer to FILE, with its faces and overlays, for Reglet."
  (interactive (list (read-file-name "Save for Reglet as: " nil nil nil (concat (buffer-name) ".eld"))))
  (when font-lock-defaults (font-lock-ensure))
  (let* ((reglet--faces (list (reglet--default-face)))
         (reglet--displays (make-hash-table :test #'eq))
         (settings (append (list :title (buffer-name)
                                 :tab-width tab-width
                                 :word-wrap word-wrap
                                 :face (reglet--remapping 'default nil)
                                 :line-spacing line-spacing
                                 :frame-line-spacing (frame-parameter nil 'line-spacing)
                                 :overlays (reglet--overlays)
                                 :text (reglet--string (buffer-string)))
                           (reglet--frame)))
         (coding-system-for-write 'utf-8-unix)
         (print-circle t)
         (print-length nil)
         (print-level nil)
         (print-escape-newlines t)
         (print-escape-control-characters t)
         (print-escape-nonascii t))
    (with-temp-file file
      (prin1 (append (list :faces (reverse reglet--faces)) settings) (current-buffer))
      (insert "\n"))))

(provide 'reglet)

;;; reglet.el ends here
